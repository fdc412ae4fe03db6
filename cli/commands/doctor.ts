import { withShortValues } from '../../pipeline/text/display.js';
import type { Finding, UnreadWrites } from '../client/index.js';
import { JSON_FLAG, serverCommand } from './support/command.js';
import { Exit } from './support/failures.js';
import { table } from './support/layout.js';
import { oneLine } from './support/terminal.js';

const HAS_PROBLEMS = 1;

export const doctor = serverCommand({
  name: 'doctor',
  doc: 'Says why a task is quiet or, without a task, which writes no task reads.\nIt exits 1 if the task has a problem.',
  args: ['[TASK]'],
  flags: JSON_FLAG,
  examples: ['doctor cpu_high', 'doctor'],
  async run({ args: [task], flags, client, terminal }) {
    if (task === undefined) {
      const writes = await client.insight.unreadWrites();
      return flags.json ? terminal.printJson(writes) : terminal.print(unreadText(writes));
    }
    const findings = await client.insight.diagnose(task);
    await (flags.json
      ? terminal.printJson(findings)
      : terminal.print(findings.map(findingText).join('\n\n')));
    if (findings.some(({ severity }) => severity === 'problem')) throw new Exit(HAS_PROBLEMS);
  },
});

function findingText({ severity, message, advice }: Finding): string {
  const short = withShortValues(message);
  const whole = short === message ? '' : '\n  -json shows the long values whole.';
  return `${severity}: ${oneLine(short)}\n  ${oneLine(advice)}${whole}`;
}

function unreadText({ points, 'unread-points': unreadPoints, unread }: UnreadWrites): string {
  if (points === 0) return 'No point has been written since the server started.';
  if (unread.length === 0) return 'A task reads every measurement that has been written.';
  const rows = table(unread, {
    Database: ({ db }) => db,
    Policy: ({ rp }) => rp || '""',
    Measurement: ({ measurement }) => measurement,
    Points: (row) => row.points,
    Hint: ({ hint }) => hint ?? '',
  });
  return `No task reads ${unreadPoints} of the ${points} points written since the server started.\n\n${rows}`;
}
