import { expect, test } from 'vitest';
import { outputOf, testCases } from '../../support/node-cases.js';
import { compile, Rig } from '../../support/rig.js';

const LEVELS = `.info(lambda: "v" > 10).warn(lambda: "v" > 20).crit(lambda: "v" > 30)`;
const series = (...values: number[]) => values.map((value, index) => `m v=${value} ${index + 1}`);

/** The events as `LEVEL@second`. They must be the same wherever the task is saved and restored. */
async function eventsOf(properties: string, input: string[], before = '') {
  const script = `stream|from()${before}|alert()${LEVELS}${properties}.message('{{ .Level }}@{{ .Time.Unix }}')`;
  const output = await outputOf({ script, input });
  expect(await outputOf({ script, input }, [...input.keys()])).toEqual(output);
  return output
    .filter((line) => line.startsWith('ALERT '))
    .map((line) => line.slice(6))
    .join(' ');
}

test.each([
  ['every point above OK, and the recovery', '', [5, 15, 35, 35, 5, 5], 'INFO@2 CRITICAL@3 CRITICAL@4 OK@5'],
  ['only changes', '.stateChangesOnly()', [35, 35, 25, 25, 5, 5], 'CRITICAL@1 WARNING@3 OK@5'],
  [
    'changes, and repeats at an interval',
    '.stateChangesOnly(2s)',
    [35, 35, 35, 35, 5, 5, 5],
    'CRITICAL@1 CRITICAL@3 OK@5',
  ],
  ['no recoveries', '.noRecoveries().stateChangesOnly()', [35, 5, 35], 'CRITICAL@1 CRITICAL@3'],
  [
    'a level stays until its reset',
    '.critReset(lambda: "v" < 15).stateChangesOnly()',
    [35, 25, 12],
    'CRITICAL@1 INFO@3',
  ],
  ['a reset that fails keeps no level', '.critReset(lambda: "absent" < 1)', [35, 5], 'CRITICAL@1 OK@2'],
  [
    'a recovery held back by flapping comes when that ends',
    '.flapping(0.25, 0.5).history(4)',
    [35, 5, 35, 5, 5, 5, 5, 5],
    'CRITICAL@1 OK@7',
  ],
])('raises %s', async (_, properties, values, expected) => {
  expect(await eventsOf(properties, series(...values))).toBe(expected);
});

test.each([
  ['', 'CRITICAL@2 OK@6'],
  ['.all()', 'INFO@3 OK@6'],
])('judges a batch with %j', async (properties, expected) => {
  const windowed = '|window().periodCount(3).everyCount(3)';
  expect(await eventsOf(properties, series(15, 35, 35, 1, 1, 1), windowed)).toBe(expected);
});

testCases({
  'the duration runs from the rise to the recovery, and what flows on is marked': {
    script: `stream|from()|alert()${LEVELS}.levelTag('level').idField('id').durationField('for').message('{{ .Duration }}')`,
    input: ['m v=15 10', 'm v=35 12', 'm v=1 15', 'm v=1 16'],
    output: [
      ...['ALERT 0s', 'm,level=INFO for=0i,id="m:nil",v=15 10'],
      ...['ALERT 2s', 'm,level=CRITICAL for=2000000000i,id="m:nil",v=35 12'],
      ...['ALERT 5s', 'm,level=OK for=5000000000i,id="m:nil",v=1 15'],
    ],
  },
  'a stateful condition has a state for each group': {
    script: `stream|from().groupBy('h')|alert().crit(lambda: count() == 2)`,
    input: ['m,h=a v=1 1', 'm,h=b v=1 2', 'm,h=b v=1 3'],
    output: ['ALERT m:h=b is CRITICAL', 'm,h=b v=1 3'],
  },
});

test('a template that fails costs an error, not the page', async () => {
  const rig = await Rig.start(`stream|from()|alert()${LEVELS}.message('{{ if .ID }}{{ .Levle }}{{ end }}')`);
  await rig.play('m v=35 1');
  expect(rig.events.map(({ message }) => message)).toEqual(['m:nil is CRITICAL']);
  expect(rig.statistics('alert2')).toMatchObject({ errors: 1, alerts_triggered: 1, crits_triggered: 1 });
});

test('an open alert inhibits a category across tasks, until it recovers or its task stops', async () => {
  const alertOn = (name: string) => `stream|from().measurement('${name}').groupBy('host')|alert()${LEVELS}`;
  const rig = await Rig.start(`${alertOn('down')}.inhibit('load', 'host')`);
  const inhibitor = rig.task;
  await rig.start(compile(`${alertOn('cpu')}.category('load')`), undefined, 'other');
  await rig.play(
    'down,host=a v=35 1',
    'cpu,host=a v=35 2',
    'cpu,host=b v=35 3',
    'down,host=a v=1 4',
    'cpu,host=a v=35 5',
  );
  await rig.play('down,host=a v=35 6', 'cpu,host=a v=35 7');
  await inhibitor.stop();
  await rig.play('cpu,host=a v=35 8');
  expect(rig.events.filter(({ name }) => name === 'cpu').map(({ time }) => time.seconds)).toEqual([3, 5, 8]);
  expect(rig.statistics('alert2')).toMatchObject({ alerts_inhibited: 2, alerts_triggered: 3 });
});
