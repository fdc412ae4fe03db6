import { expect, test } from 'vitest';
import { formatDot } from '../../../pipeline/graph/dot.js';
import { testCases } from '../../support/node-cases.js';
import { compile, Rig } from '../../support/rig.js';

test('a bad point is counted and dropped at its node, and the other branches get it', async () => {
  const rig = await Rig.start(`var all = stream|from()\nall|where(lambda: 1 / "n" > 0)\nall|log()`);
  await rig.play('m n=0i 1', 'm n=1i 2');
  expect(rig.statistics('where2')).toMatchObject({ collected: 2, errors: 1 });
  expect(rig.output).toEqual(['m n=0i 1', 'm n=1i 2']);
});

test('errors are logged at a bounded rate, and not at all by a quiet node', async () => {
  const rig = await Rig.start(
    `var all = stream|from()\nall|where(lambda: "usage" > 0)\nall|where(lambda: "x").quiet()`,
  );
  await rig.play('m usag=1 1', 'm usag=1 2', 'm usag=1 3', 'm usag=1 11');
  const err = 'line 2, column 19: "usage" is missing; did you mean "usag"?';
  const line = { level: 'error', message: 'node error', task: 'task', node: 'where2', err };
  expect(rig.logs).toEqual([line, { ...line, errors_not_logged: 2 }]);
  expect(rig.statistics('where3').errors).toBe(4);
});

test('points that their tags rule out still count in the statistics', async () => {
  const rig = await Rig.start(
    `stream|from().measurement('cpu').where(lambda: "host" == 'a' AND "v" > 0)|log()`,
  );
  await rig.play('cpu,host=a v=1 1', 'cpu,host=b v=1 2', 'cpu v=1,host="a" 3', 'mem,host=a v=1 4');
  rig.write('cpu,host=a v=1 5', 'other');
  expect(rig.output).toEqual(['cpu,host=a v=1 1', 'cpu host="a",v=1 3']);
  expect(rig.statistics('stream0')).toMatchObject({ collected: 3, emitted: 3 });
  expect(rig.statistics('from1')).toMatchObject({ collected: 3, emitted: 2, errors: 0 });
});

test('a task sees only the points written while it runs', async () => {
  const rig = await Rig.start('stream|from()');
  const first = rig.task;
  await rig.play('m v=1 1');
  await rig.start(compile('stream|from()|shift(1m)'), undefined, 'second');
  await rig.play('m v=2 2');
  await first.stop();
  await rig.play('m v=3 3');
  expect(rig.output).toEqual(['m v=1 1', 'm v=2 2', 'm v=2 62', 'm v=3 63']);
  expect(rig.statistics('stream0').collected).toBe(2);
});

testCases({
  'tag values that hold commas and equals signs do not merge groups': {
    script: `stream|from().groupBy('a', 'b')|eval(lambda: count()).as('n')`,
    input: ['m,a=x\\,b\\=y v=1 1', 'm,a=x,b=y\\,b\\= v=1 2'],
    output: ['m,a=x,b=y n=1i 1', 'm,a=x,b=y,b= n=1i 2'],
  },
  'a held batch is saved': {
    script: `var a = stream|from().measurement('a')|window().periodCount(1).everyCount(1)
stream|from().measurement('b')|window().periodCount(1).everyCount(1)|join(a).as('b', 'a')|httpOut('o')`,
    input: ['a v=1 1', 'b v=2 1'],
    output: ['batch b 1', '  b a.v=1,b.v=2 1'],
  },
});

test('state is refused if it is damaged, of another script or of another version', async () => {
  const graph = compile('stream|from()|sample(2)');
  const rig = await Rig.start('stream|from()|sample(2)');
  await rig.play('m v=1 1');
  const state = rig.task.save();
  await expect(rig.start(compile('stream|from()|log()'), state)).rejects.toThrow('another script');
  await expect(rig.start(graph, { ...state, head: { ...state.head, version: 2 } })).rejects.toThrow(
    'version',
  );
  const damaged = JSON.parse(JSON.stringify(state).replace('"state":1', '"state":"one"'));
  await expect(rig.start(graph, damaged)).rejects.toThrow('the saved state of sample2 is not usable');
});

test('a task that cannot start takes no points', async () => {
  const rig = new Rig();
  const graph = compile(`stream|from()|log()|httpPost().endpoint('absent')`);
  await expect(rig.start(graph)).rejects.toThrow('http_post3 cannot start: there is no endpoint absent');
  await rig.play('m v=1 1');
  expect(rig.logs).toEqual([]);
});

test('the DOT graph of a running task carries its statistics', async () => {
  const rig = await Rig.start('stream|from()');
  await rig.play('m v=1 1', 'm v=1 4');
  const dot = (view: 'attributes' | 'labels') =>
    formatDot('t', rig.task.graph, rig.task.statistics(), view).split('\n');
  expect(dot('attributes').slice(0, 5)).toEqual([
    'digraph t {',
    'graph [throughput="0.50 points/s"];',
    '',
    'stream0 [avg_exec_time_ns="0s" errors="0" working_cardinality="0" ];',
    'stream0 -> from1 [processed="2"];',
  ]);
  expect(dot('labels').slice(1, 5)).toEqual([
    'graph [label="Throughput: 0.50 points/s" forcelabels=true pad="0.8,0.5"];',
    '',
    'stream0 [xlabel="avg_exec_time_ns=0s\\rerrors=0\\rworking_cardinality=0"];',
    'stream0 -> from1 [label="processed=2"];',
  ]);
});

test('a paused task takes no points, and its timers wait', async () => {
  const rig = await Rig.start('stream|from()|stats(10s)');
  rig.task.pause();
  await rig.play('m v=1 1', 'wait 14s');
  expect(rig.output).toEqual([]);
  rig.task.resume();
  await rig.play('wait 1s');
  expect(rig.output).toEqual([expect.stringMatching(/^stats emitted=0i /)]);
});
