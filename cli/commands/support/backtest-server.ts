// A backtest on a server's own history.
import { formatDuration } from '../../../pipeline/model/duration.js';
import { toJson } from '../../../pipeline/text/json.js';
import type { Backtest, Client } from '../../client/index.js';
import type { FlagValues } from '../../flags.js';
import { readText } from './files.js';
import { table } from './layout.js';
import { counted, type SCRIPT_FLAGS } from './offline.js';
import type { Terminal } from './terminal.js';
import { Timeline } from './timeline.js';
import { dbrpIn, durationIn } from './values.js';
import { readVars } from './vars.js';

interface Request extends FlagValues<typeof SCRIPT_FLAGS> {
  readonly task: string | undefined;
  readonly tick: string | undefined;
  readonly past: string;
  readonly json: boolean;
}

type Changes = NonNullable<Backtest['changes']>;
type Change = Changes['added'][number] & { change: 'added' | 'removed' | 'moved'; was?: string };

export async function backtestOnServer(request: Request, client: Client, terminal: Terminal): Promise<void> {
  const answer = await client.insight.backtest({
    task: request.task,
    past: formatDuration(durationIn('-past', request.past)),
    script: request.tick === undefined ? undefined : await readText(request.tick, terminal),
    vars: request.vars === undefined ? undefined : await readVars(request.vars, terminal),
    dbrps: request.dbrp.map(dbrpIn),
  });
  const { covered, changes } = answer;
  if (!covered) throw new Error(`the server has no history for the last ${request.past}`);
  const { points = 0 } = answer.new ?? answer.old ?? {};
  const history = `${counted(points, 'point')} of the history from ${covered.start} to ${covered.stop}`;
  if (changes) await showChanges(changes, history, request.json, terminal);
  else {
    const timeline = new Timeline(terminal, request.json);
    await timeline.show((answer.new ?? answer.old)?.events ?? []);
    await timeline.showTotals(history);
  }
  for (const note of notesOn(answer)) terminal.report(note);
}

async function showChanges(
  changes: Changes,
  history: string,
  isJson: boolean,
  terminal: Terminal,
): Promise<void> {
  const { added, removed, moved, unchanged } = changes;
  const rows: Change[] = [
    ...removed.map((event) => ({ ...event, change: 'removed' as const })),
    ...added.map((event) => ({ ...event, change: 'added' as const })),
    ...moved.map((pair) => ({ ...pair.new, change: 'moved' as const, was: pair.old.time })),
  ].sort((a, b) => Date.parse(a.time) - Date.parse(b.time));
  if (isJson) {
    for (const { change, id, level, time, was, message } of rows)
      await terminal.print(toJson({ change, id, level, time, was, message }));
    return;
  }
  const totals = `The edit adds ${counted(added.length, 'event')}, removes ${removed.length}, moves ${moved.length} and leaves ${unchanged} in ${history}.`;
  const lines = table(rows, {
    Change: ({ change }) => change,
    Time: ({ time }) => time,
    Level: ({ level }) => level,
    ID: ({ id }) => id,
    Message: ({ message, was }) => (was ? `${message} (was at ${was})` : message),
  });
  await terminal.print(rows.length > 0 ? `${lines}\n\n${totals}` : totals);
}

/** Reasons why the events may not be all that was meant. */
function notesOn(answer: Backtest): string[] {
  return (['old', 'new'] as const).flatMap((name) => {
    const { errors = [], events = [], total = 0, warning } = answer[name] ?? {};
    const label = answer.changes ? `the ${name} version: ` : '';
    const notes = errors.map(
      ({ node, count, message }) => `${node} had ${counted(count, 'error')}: ${message}`,
    );
    if (warning) notes.unshift(warning);
    if (total > events.length)
      notes.push(
        `only the first ${events.length} of ${total} events, until ${events.at(-1)?.time}, are taken`,
      );
    return notes.map((note) => label + note);
  });
}
