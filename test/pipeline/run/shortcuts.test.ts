import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createCatalog } from '../../../pipeline/catalog.js';
import { DEFAULT_LIMITS } from '../../../pipeline/limits.js';
import { SECOND } from '../../../pipeline/model/duration.js';
import { Rig } from '../../support/rig.js';
import { expectAsIfPlain } from './world.js';

const SOURCES = [
  `stream|from().groupBy('host')`,
  `stream|from().groupBy('host').where(lambda: "host" != 'b' AND "dc" =~ /x|y/)`,
  `stream|from().where(lambda: 1 / strLength(strTrim("dc", 'y')) == 1)`,
  `stream|from().groupBy('host')|barrier().period(9s).delete(TRUE)`,
];
const WINDOWS = ['|window().period(8s).every(1s)', '|window().periodCount(3).everyCount(1)'];
const REDUCERS = ['mean', 'max', 'min', 'last', 'first', 'median', 'mode', 'sum', 'spread'];
const STEPS = [
  '',
  `|eval(lambda: "v" * 1).as('v')`,
  `|eval(lambda: "v" - 1).as('w').keep()`,
  `|derivative('v')`,
  `|movingAverage('v', 2).as('v')`,
  ...REDUCERS.flatMap((name) => WINDOWS.map((window) => `${window}|${name}('v').as('v')`)),
];

const threshold = fc
  .tuple(
    fc.oneof({ arbitrary: fc.constant('"v"'), weight: 8 }, fc.constantFrom('"w"', '"v" + "w"', 'sigma("v")')),
    fc.constantFrom('> 3', '>= 3', '> 5.5', '< 1', '<= -2', '< -0.5', '== 3'),
  )
  .map((parts) => parts.join(' '));
const condition = fc.oneof(
  { arbitrary: threshold, weight: 4 },
  fc.tuple(threshold, fc.constantFrom('OR', 'AND'), threshold).map((parts) => parts.join(' ')),
  fc.constantFrom('3 <= "v"', '1.0 > "v"'),
);
const alert = fc
  .tuple(
    condition,
    fc.option(condition, { freq: 2 }),
    fc.constantFrom('', '', '.stateChangesOnly()', '.critReset(lambda: "v" < 2)', '.flapping(0.2, 0.5)'),
  )
  .map(
    ([crit, warn, more]) => `|alert().crit(lambda: ${crit})${warn ? `.warn(lambda: ${warn})` : ''}${more}`,
  );
/** Scripts that differ only in their alerts. */
const scripts = fc
  .tuple(
    fc.constantFrom(...SOURCES),
    fc.constantFrom(...STEPS),
    fc.array(alert, { minLength: 1, maxLength: 3 }),
  )
  .map(([source, step, alerts]) => alerts.map((each) => source + step + each));

const mostly = (usual: string[], rare: string[]) =>
  fc.oneof({ arbitrary: fc.constantFrom(...usual), weight: 6 }, fc.constantFrom(...rare));
const line = fc
  .tuple(
    mostly(['host=a,dc=x'], ['host=a,dc=y', 'host=a,dc=x,v=1', 'host=b,dc=x', 'host=c,dc=x']),
    mostly(['1', '2', '2.5'], ['3', '20', '-20', '0', '2i', '"2"', '9007199254740993i']),
    mostly([',w=1'], ['', ',w=9', ',dc=1']),
  )
  .map(([tags, v, more]) => `m,${tags} v=${v}${more}`);
const change = fc.tuple(
  fc.constantFrom('reload', 'stop', 'forget', 'pause', 'restart', 'look', 'watch', 'doubt'),
  fc.nat(2),
);
const steps = fc.array(fc.oneof({ arbitrary: line, weight: 20 }, change), { maxLength: 60, size: 'max' });

const tight = createCatalog({ limits: { ...DEFAULT_LIMITS, groupsPerTask: 2, idleExpiry: 8 * SECOND } });

test('skipping what no alert would act on shows in no event, statistic or saved state', async () => {
  await fc.assert(
    fc.asyncProperty(scripts, steps, fc.constantFrom(undefined, undefined, tight), (texts, all, catalog) =>
      expectAsIfPlain(texts, all, 'no node', catalog),
    ),
  );
});

test('a mean that rounds past a limit which none of its numbers crosses raises its alert', async () => {
  const script = `stream|from()|window().periodCount(3).everyCount(1)|mean('v')|alert().crit(lambda: "mean" > 0.1)`;
  await expectAsIfPlain([script], Array(4).fill('m v=0.1'), 'no node');
  const rig = await Rig.start(script);
  rig.write('m v=0.1 1\nm v=0.1 2\nm v=0.1 3');
  expect(rig.events.map(({ level }) => level)).toEqual(['CRITICAL']);
});

test('alerts count every point of a long calm', async () => {
  const limits = [5, 6].map((limit) => `stream|from().groupBy('host')|alert().crit(lambda: "v" > ${limit})`);
  const lines = Array.from({ length: 700 }, (_, index) => `m,host=h${index % 70} v=${index === 650 ? 6 : 1}`);
  await expectAsIfPlain(limits, lines, 'no node');
});
