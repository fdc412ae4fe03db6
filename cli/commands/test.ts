import { writeFile } from 'node:fs/promises';
import type { Outcome } from '../../server/offline/tests/run-file.js';
import { localCommand } from './support/command.js';
import { Exit } from './support/failures.js';
import { cannot } from './support/files.js';
import { FOUND_FAULTS, SCRIPT_FLAGS } from './support/offline.js';

const LABELS = { passed: 'ok   ', failed: 'FAIL ', broken: 'ERROR' } as const;

export const test = localCommand({
  name: 'test',
  doc: `Runs the tests of scripts, without a server.
A folder is searched for *.test.yaml. A failure exits with 1, as does finding no test.`,
  args: ['PATH...'],
  flags: {
    junit: { value: 'FILE', doc: 'Also writes the results there, as JUnit XML.' },
    config: SCRIPT_FLAGS.config,
  },
  examples: ['test tasks', 'test -junit results.xml cpu_high.test.yaml'],
  async run({ args: [paths], flags, terminal }) {
    const [{ runTests }, { toJunit }] = await Promise.all([
      import('../../server/offline/tests/run-file.js'),
      import('../../server/offline/tests/junit.js'),
    ]);
    const outcomes: Outcome[] = [];
    for await (const outcome of runTests(paths, flags.config)) {
      outcomes.push(outcome);
      await terminal.print(describe(outcome));
    }
    if (flags.junit) await writeFile(flags.junit, toJunit(outcomes)).catch(cannot('write', flags.junit));
    const passed = outcomes.filter(({ status }) => status === 'passed').length;
    await terminal.print(`\n${passed} passed, ${outcomes.length - passed} failed`);
    if (passed < outcomes.length) throw new Exit(FOUND_FAULTS);
  },
});

function describe({ status, file, name, report }: Outcome): string {
  const heading = `${LABELS[status]} ${[file, name].filter(Boolean).join(': ')}`;
  return report ? `${heading}\n${report.replace(/^/gm, '      ')}` : heading;
}
