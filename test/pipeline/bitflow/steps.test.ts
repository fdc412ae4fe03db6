import { readFileSync } from 'node:fs';
import { PassThrough } from 'node:stream';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { STEP_FAMILIES } from '../../../pipeline/bitflow/steps/list.js';
import { SlidingWindow } from '../../../pipeline/bitflow/steps/window.js';
import { Time } from '../../../pipeline/model/time.js';
import { VirtualClock } from '../../../pipeline/virtual-clock.js';
import {
  csv,
  eventually,
  filesHere,
  hurriedClock,
  linesOf,
  run,
  start,
  through,
  undated,
  workIn,
} from '../../server/bitflow/support.js';

const steps = STEP_FAMILIES.flatMap(([, declarations]) => declarations);
const rows = (...values: (number | string)[]) => [
  'time,tags,v',
  ...values.map((value, at) => `${at + 1},,${value}`),
];
const HOSTS = ['time,tags,v', '1,host=b,1', '2,host=web1,2', '3,host=a,3', '4,host=b,4', '5,,5'];

/** The last column of each sample. */
async function valuesOf(script: string, input: string[]) {
  const lines = (await through(script, input)).filter((line) => !line.startsWith('time'));
  return lines.map((line) => line.split(',').at(-1)).join(' ');
}

test.each(steps.map((step) => [step.name, step.example] as const))(
  'the example of %s',
  async (_, example) => {
    workIn();
    const output = await through(example?.script ?? '', example?.input ?? []);
    expect(output.filter((line) => line.includes(','))).toEqual(example?.output);
  },
);

test.each([
  ['avg() -> slope()', 'a,a_avg,a_slope,b,b_avg,b_slope'],
  ['avg(window=2) -> max(windowSize=2)', 'a,a_avg,a_max,b,b_avg,b_max'],
  ['exclude(m=b) -> avg() -> noop() -> slope()', 'a,a_slope,a_avg,a_avg_slope'],
  ['exclude(m=b) -> avg() -> min(window=1s)', 'a,a_min,a_avg,a_avg_min'],
  ['include(m=a) -> include(m=b)', 'a,b'],
  ['include(m=a) -> exclude(m=a) -> include(m=b)', 'b'],
  [`rename(metrics={"(a)"="z\${1}", z=y})`, 'b,ya'],
  ['rename(.=x) -> avg()', 'x,x_avg,x,x_avg'],
  ['remap(header="b,c,a")', 'b,a'],
  ['parse_tags(tags={z=t, y=t})', 'a,b,y,z'],
])('%s gives the metrics %s', async (script, names) => {
  expect((await through(script, ['time,a,b', '1,1,2']))[0]).toBe(`time,tags,${names}`);
});

test.each([
  ['avg()', rows(1, 2, 6), '1 1.5 3'],
  ['avg(window=2)', rows('NaN', 1e20, 1, 3), 'NaN NaN 5e+19 2'],
  ['avg(window=2s)', rows(1, 3, 5), '1 2 4'],
  ['avg(windowSize=2, windowDuration=1s)', rows(1, 3), '1 3'],
  ['avg(window=1m)', ['time,v', '5,1', '3,5'], '1 5'],
  ['avg(windowDuration=1s, useCurrentTime=T)', ['time,v', '0,4', '9,5'], '4 4.5'],
  ['avg(windowDuration=1s, useCurrentTime=true)', rows(7), '0'],
  ['avg()', ['time,v', '1,1', 'time,u,v', '2,0,3'], '1 2'],
  ['pick(percent=0.5)', rows(1, 2, 3, 4, 5, 6, 7), '3 5 7'],
  ['tail(num=0)', rows(1), ''],
  [`filter(expr='v > 3 && tag("host") == "b"')`, HOSTS, '4'],
  ['filter(host="")', HOSTS, '5'],
  ['Standardize()', rows(0.1, 0.1, 0.1), '0 0 0'],
  ['MinMax(min=2, max=4)', rows(5, 5), '3 3'],
  ['variance()', rows(5), 'NaN'],
  ['batch(flush-num-samples=3) { sort() -> standardize() }', rows(1, 2, 3, 9), '-1 0 1 0'],
  ['batch(tag=host) -> scale_min_max()', ['time,tags,v', '1,host=a,1', '2,host=a,3', '3,,3'], '0 1 0.5'],
  ['batch(flush-tags=[x, host]) -> sum()', HOSTS, '1 2 3 4 5'],
  ['batch(flush-time-diff=2s) { sum() }', rows(1, 2, 3, 4), '6 4'],
  ['batch(flush-sample-lag-timeout=2s) { avg() }', ['time,v', '1,1', '2,3', '4,5'], '2 5'],
  ['batch(flush-num-samples=2, ignore-close=true) { sum() }', rows(1, 2, 3), '3'],
  ['batch(forward-immediately=true) { sum() }', rows(1, 2), '1 2'],
  ['batch(flush-num-samples=2) { sum() } -> sum()', rows(1, 2, 3), '6'],
  ['sum()', ['time,v', '1,1', '2,2', 'time,u', '3,5'], '3 5'],
  [`rr() { 2 -> do(expr='set("v", 0)'); 1 -> noop() }`, rows(1, 2, 3, 4, 5, 6), '0 0 3 0 0 6'],
  ['fork_tag(tag=host) { a b -> avg(); "web*" -> drop() }', HOSTS, '1 3 2.5 5'],
  ['ForkTag(tag=host) { a -> noop(); * -> noop() }', HOSTS, '1 2 3 3 4 5'],
  ['fork_tag(tag=host) { sum() }', HOSTS, '5 2 3 5'],
  ['fork_tag(tag=host, exact=true) { "web*" a -> drop() }', HOSTS, '1 2 4 5'],
  ['fork_tag(tag=host, regex=true) { drop() }', HOSTS, ''],
  ['fork_tag(tag=host, exact=true, regex=true) { b -> drop() }', HOSTS, '3 5'],
  ['fork_tag(tag=host) [drop()] { a -> noop() }', HOSTS, '1 2 4'],
  ['fork_tag(tag=host) { b -> { sum(); tail(num=1) } -> sum() } -> tail(num=2)', HOSTS, '5 9'],
  ['{ sleep(time=1s) -> avg(); noop() }', rows(2, 4), '2 2 3 4'],
  ['{ sort() -> sleep(time=1s); sum() }', rows(2, 4), '2 4 6'],
  ['decouple(buf=2) -> sleep(time=1s) -> sum()', rows(1, 2, 3, 4, 5), '15'],
  [Array(990).fill('noop()').join(' -> '), rows(1), '1'],
])('case %#', async (script, input, expected) => {
  expect(await valuesOf(script, input)).toBe(expected);
});

test.each([
  ['-2 ** 2 + 2 ** 3 ** 2', '516'],
  ['1 + 2 * 3 - 7 % 4 / 2', '5.5'],
  ['[disk-io/all] > 1 || nothing ? floor(-.5) : 0', '-1'],
  ['!has_tag("x") && tag("host") =~ "^a" && "b" !~ "a" && "a" < "b" ? 1 : 0', '1'],
  ['parse_float(str(1) + "5") + num() + now()', '15'],
  ['timestamp()', '3e+09'],
])('%s is %s', async (expression, expected) => {
  const input = ['time,tags,disk-io/all', '3,host=a,2'];
  expect(await valuesOf(`do(expr='set("out", ${expression})')`, input)).toBe(expected);
});

test.each([
  ['filter(expr=v)', 'filter: expected true or false, not 1'],
  ['filter(expr="cpu > 5")', 'there is no metric cpu'],
  ['parse_tags(n=host)', "the tag host is 'b'"],
  ['pca_load(file=missing.json)', 'missing.json'],
])('%s ends the run', async (script, reason) => {
  await expect(through(script, HOSTS)).rejects.toThrow(reason);
});

test('tags are set from the incoming ones and the environment', async () => {
  const script = `tag(key=value) -> tags(tags={host="\${ENV_REGION}\${x}", was="\${host}"}) -> do(expr='set_tag("n", v)')`;
  expect((await through(script, HOSTS))[1]).toBe('1,host=eu key=value n=1 was=b,1');
});

test('a sliding window agrees with adding it all up', () => {
  fc.assert(
    fc.property(fc.array(fc.integer()), fc.nat(5), (values, size) => {
      const window = new SlidingWindow((a, b) => a + b, { size, duration: 0 });
      for (const [index, value] of values.entries()) {
        window.add(value, Time.EPOCH, Time.EPOCH);
        const inside = values.slice(0, index + 1).slice(-size);
        expect([window.count, window.combined]).toEqual([inside.length, inside.reduce((a, b) => a + b)]);
      }
    }),
  );
});

test.each([
  ['sleep()', 4],
  ['sleep(time=1.5s)', 6],
  ['sleep(time=1s, onChangedTag=t)', 1],
])('%s takes %d seconds', async (step, seconds) => {
  const clock = hurriedClock();
  await run(`- -> ${step}`, { clock, stdin: csv('time,tags', '1,t=a', '4,t=a', '2,t=b', '3,t=b') });
  expect(clock.now().seconds).toBe(seconds);
});

test('a batch flushes when its input pauses', async () => {
  const [stdin, clock] = [new PassThrough(), new VirtualClock(Time.EPOCH)];
  const { printed } = start('- -> csv://- -> batch(timeout=2s) { sum() } -> csv://-', { stdin, clock });
  stdin.write(csv(...rows(1, 2)));
  await eventually(() => expect(undated(printed.stdout)).toHaveLength(3));
  clock.advanceTo(new Time(2, 0));
  await eventually(() => expect(undated(printed.stdout).at(-1)).toBe('2,,3'));
});

test('head can end a run whose input goes on', async () => {
  const stdin = new PassThrough();
  stdin.write(csv(...rows(1, 2, 3)));
  const { code, stdout } = await run('- -> head(num=2, close=true) -> sum() -> csv://-', { stdin });
  expect([code, undated(stdout)]).toEqual([0, ['time,tags,v', '2,,3']]);
});

test('reports come at the end', async () => {
  workIn();
  const stdin = csv('time,tags,v', '0,t=b,0', '1,t=a,1', '1,t=b,NaN', '4,,4');
  const { stdout, stderr } = await run('- -> count_tags(tag=t) -> histogram(buckets=4, file=h.csv)', {
    stdin,
  });
  expect(stdout).toBe('(missing value) 1\na 1\nb 2\nTotal 4\n');
  expect(stderr).toContain('timeline: 9--3');
  expect(linesOf('h.csv')).toEqual(['metric,from,to,count', 'v,0,1,1', 'v,1,2,1', 'v,2,3,0', 'v,3,4,1']);
});

test('a stored model projects uncentred values, and fits only as many metrics', async () => {
  workIn();
  const line = ['time,a,b', '1,3,-4', '2,6,-8', '3,9,-12'];
  await through(
    'store_pca_model(precision = 0.99, file = pca-model.bin) -> pca_store(file=pca-model.bin)',
    line,
  );
  expect(filesHere()).toEqual(['pca-model-1.bin', 'pca-model.bin']);
  expect(JSON.parse(readFileSync('pca-model.bin', 'utf8')).vectors[0]).toEqual([
    expect.closeTo(-0.6),
    expect.closeTo(0.8),
  ]);
  const projected = (await valuesOf('pca_load(file=pca-model.bin)', line)).split(' ').map(Number);
  expect(projected).toEqual([-5, -10, -15].map((value) => expect.closeTo(value)));
  expect((await through('pca(var=1)', line))[0]).toBe('time,tags,component0,component1');
  await expect(through('pca_load_stream(file=pca-model.bin)', rows(1))).rejects.toThrow('for 2 metrics');
  await expect(through('pca(var=0)', rows(1, 'NaN'))).rejects.toThrow('finite values');
});
