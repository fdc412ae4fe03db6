import { expect, test } from 'vitest';
import { HOUR, SECOND } from '../../../pipeline/model/duration.js';
import { startServer } from './support.js';

const DEADMAN = `stream|from().groupBy('host')|deadman(0.0, 10s).id('{{ .Tags.host }}').stateChangesOnly().topic('t')`;

async function startWatching() {
  const rig = await startServer();
  const { server } = rig;
  await server.define('task', DEADMAN);
  /** These hosts report every five seconds. */
  async function live(seconds: number, ...hosts: string[]) {
    for (let second = 0; second < seconds; second += 5) {
      await server.write(...hosts.map((host) => `m,host=${host} v=1`));
      server.clock.advance(5 * SECOND);
    }
  }
  await live(30, 'a', 'b');
  return { ...rig, live };
}

test.each([
  ['a crash', ({ crash, server }) => crash(() => server.clock.advance(HOUR + 9 * SECOND))],
  [
    'a restart',
    async ({ server }) => {
      await server.stop();
      server.clock.advance(HOUR + 9 * SECOND);
      await server.restart();
    },
  ],
  ['a sleep of the machine', ({ server }) => server.clock.jumpTo(server.clock.now().plus(HOUR + 9 * SECOND))],
])('after %s only the host that died meanwhile is dead', async (_, interrupt) => {
  const rig = await startWatching();
  await interrupt(rig);
  await rig.live(30, 'a');
  expect(await rig.events()).toEqual(['b:CRITICAL']);
  await rig.crash();
  await rig.live(30, 'a', 'b');
  expect(await rig.events()).toEqual(['b:CRITICAL', 'b:OK']);
});

test('what timers raised after the last write is not raised again', async () => {
  const { server, crash, live } = await startWatching();
  await server.define(
    'each',
    `stream|from()|stats(10s)|alert().crit(lambda: TRUE).topic('all')|count('emitted')|cumulativeSum('count')|httpOut('out')`,
  );
  await live(5, 'a');
  server.clock.advance(40 * SECOND);
  const before = await server.get('tasks/each/out');
  await crash(() => server.clock.advance(HOUR));
  expect(before.series[0].values[0][1]).toBe(3);
  expect(await server.get('tasks/each/out')).toEqual(before);
  expect((await server.get('alerts/topics/all')).collected).toBe(0);
});

test('downtime is no part of a wait', async () => {
  const { server, crash, served } = await startServer();
  await server.define(
    'task',
    `var b = stream|from().measurement('b')
stream|from().measurement('a')|join(b).as('a', 'b').fill(0.0).maxWait(10s)|httpOut('out')`,
  );
  await server.write('a v=1 1');
  await crash(() => server.clock.advance(HOUR));
  server.clock.advance(9 * SECOND);
  expect(await served()).toBeUndefined();
  server.clock.advance(SECOND);
  expect(await served()).toEqual([1]);
});

test('timers go on when the time is set back', async () => {
  const { server, served } = await startServer();
  await server.define('task', `stream|from()|reorder(10s)|httpOut('out')`);
  server.clock.jumpTo(server.clock.now().minus(HOUR));
  await server.write('m v=1 1');
  server.clock.advance(10 * SECOND);
  expect(await served()).toEqual([1]);
});
