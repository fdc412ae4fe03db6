import { expect, test } from 'vitest';
import { MINUTE } from '../../../pipeline/model/duration.js';
import { alertScript, levelsAt, levelWriter } from '../../support/alerting.js';
import { scratchSink } from '../../support/scratch.js';
import { startServer, TOTAL } from './support.js';

test('a task starts with the writes of the time asked for, and keeps them over a crash', async () => {
  const { server, served, crash } = await startServer();
  await server.write('m v=1 1');
  server.clock.advance(10 * MINUTE);
  await server.write('m v=2 2');
  await server.define('task', TOTAL, { 'warm-start': '5m' });
  expect(await served()).toEqual([2]);
  await server.patch('task', { 'warm-start': '1h' });
  await crash();
  await server.write('m v=4 3');
  expect(await served()).toEqual([7]);
});

test('writes that come meanwhile count exactly once', async () => {
  const { server, served } = await startServer();
  async function writeOnes() {
    for (let second = 0; second < 60; second++) await server.write(`m v=1 ${second}`);
  }
  await Promise.all([writeOnes(), server.define('task', TOTAL, { 'warm-start': '1h' })]);
  expect(await served()).toEqual([60]);
});

test('nothing is sent for the past, and a problem that lasts is announced at the next point', async () => {
  const [{ server, events }, pager, posts] = await Promise.all([startServer(), scratchSink(), scratchSink()]);
  const raise = levelWriter(server);
  await raise('a:WARNING', 'a:CRITICAL', 'b:CRITICAL');
  const script = alertScript(`.stateChangesOnly().post('${pager.url}')|httpPost('${posts.url}')`);
  await server.define('task', script, { 'warm-start': '1h' });
  expect(await events()).toEqual([]);
  await raise('a:CRITICAL', 'b:OK');
  await server.stop();
  expect(levelsAt(pager)).toEqual(['a:CRITICAL']);
  expect(posts.received).toHaveLength(1);
});

test.each([
  ['', { status: 'disabled' }, 'only a task that is enabled'],
  ['', { script: `batch|query('SELECT v FROM db.autogen.m').period(1m).every(1m)` }, 'only a stream task'],
  ['', { 'warm-start': 'soon' }, 'expected a duration'],
  ['enabled = false', {}, '[journal] is not enabled'],
])('it is refused where it cannot work: %s %o', async (toml, more, cause) => {
  const { server } = await startServer(toml);
  const task = { script: TOTAL, status: 'enabled', dbrps: [{ db: 'db', rp: 'autogen' }], 'warm-start': '1h' };
  const answer = await server.call('POST', 'tasks', { ...task, ...more });
  expect([answer.status, answer.body.error]).toEqual([400, expect.stringContaining(cause)]);
  expect((await server.get('tasks')).tasks).toEqual([]);
});
