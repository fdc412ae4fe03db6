import { expect, test } from 'vitest';
import { toJson } from '../../../../pipeline/text/json.js';
import { testRefusals } from '../../../support/node-cases.js';
import { Rig } from '../../../support/rig.js';
import { restartAfter } from '../timed/restart.js';

const served = (rig: Rig, path = 'now') => JSON.parse(toJson(rig.task.output(path)));
const at = (seconds: number) => `1970-01-01T00:00:0${seconds}Z`;

test("serves each group's last point, in order of first appearance, also after a restart", async () => {
  const rig = await Rig.start(`stream|from().groupBy('host')|httpOut('now')`);
  expect(served(rig)).toEqual({ series: null });
  await rig.play('m,host=b v=1 1', 'm,host=a v=2 2', 'm,host=b,dc=x w=3i,s="t" 3');
  const series = [
    { name: 'm', tags: { dc: 'x', host: 'b' }, columns: ['time', 's', 'w'], values: [[at(3), 't', 3]] },
    { name: 'm', tags: { host: 'a' }, columns: ['time', 'v'], values: [[at(2), 2]] },
  ];
  expect(served(rig)).toEqual({ series });
  expect(served(await restartAfter(rig, '1h'))).toEqual({ series });
});

test("a batch's columns are the fields and other tags of all its points", async () => {
  const rig = await Rig.start(
    `stream|from().groupBy('host')|window().periodCount(2).everyCount(2)|httpOut('now')`,
  );
  await rig.play('m,host=a v=1 1', 'm,host=a,dc=x w=2 2');
  const values = [
    [at(1), null, 1, null],
    [at(2), 'x', null, 2],
  ];
  expect(served(rig).series).toEqual([
    { name: 'm', tags: { host: 'a' }, columns: ['time', 'dc', 'v', 'w'], values },
  ]);
});

test('an empty batch has neither columns nor values', async () => {
  const rig = await Rig.start(`stream|from()|window().period(1s).every(5s)|httpOut('now')`);
  await rig.play('m v=1 1', 'm v=1 6');
  expect(served(rig).series).toEqual([{ name: 'm' }]);
});

test('the list is empty once every group is deleted', async () => {
  const rig = await Rig.start(`stream|from()|barrier().idle(1s).delete(TRUE)|httpOut('now')`);
  await rig.play('m v=1 1', 'wait 1s');
  expect(served(await restartAfter(rig, '1s'))).toEqual({ series: [] });
});

test('infinity is served as null and counted', async () => {
  const rig = await Rig.start(`stream|from()|eval(lambda: "v" / 0.0).as('v')|httpOut('now')`);
  await rig.play('m v=1 1');
  expect(served(rig).series[0].values).toEqual([[at(1), null]]);
  expect(rig.statistics('http_out3').errors).toBe(1);
});

test('a path may hold slashes, and only that path is served', async () => {
  const rig = await Rig.start(`stream|from()|httpOut('/cpu/now')`);
  expect(served(rig, 'cpu/now')).toEqual({ series: null });
  expect(rig.task.output('cpu')).toBeUndefined();
});

testRefusals([
  [`stream|from()|httpOut('a')\n|httpOut('/a/')`, `cannot have the path 'a', as the node at line 1 has it`],
  ['stream|from()|httpOut()', 'lacks a string'],
  [`stream|from()|httpOut('/')`, 'needs a path'],
]);
