import { expect, test } from 'vitest';
import { MINUTE } from '../../../pipeline/model/duration.js';
import { scratchInflux } from '../../server/influx/support.js';
import { begin, complete, streamFile, until, upload } from '../../server/recordings/support.js';
import { TestServer } from '../../support/server.js';
import { answer, expectDeletion, listedIds, NOW, self, UUID, V1 } from './support.js';

const DISABLED = { status: 'disabled' };
const STARTED = { status: 'running', progress: 0, error: '' };
const FINISHED = { status: 'finished', progress: 1, error: '' };
const FAILED = { status: 'failed', progress: 1, error: expect.stringMatching(/\w/) };

test('the stream is recorded until the stop', async () => {
  const server = await TestServer.start();
  await server.define('live', 'stream|from()');
  const stop = '2023-11-15T05:14:20+07:00';
  const recording = await begin(server, 'recordings/stream', { task: 'live', stop });
  const link = self(`${V1}/recordings/${recording.id}`);
  expect(recording).toEqual({ ...STARTED, link, id: UUID, type: 'stream', size: 0, date: NOW });
  expect((await answer(server, 202, `GET ${link.href}`)).status).toBe('running');
  await server.write('cpu value=1 1700000001');
  server.clock.advance(MINUTE);
  const ended = await until(() => server.get(link.href));
  expect(ended).toMatchObject({ ...FINISHED, date: '2023-11-14T22:14:20Z' });
  expect(ended.size).toBeGreaterThan(0);

  expect(await server.get('recordings')).toEqual({ recordings: [ended] });
  expect(await server.get('recordings?fields=type')).toEqual({
    recordings: [{ link, id: recording.id, type: 'stream' }],
  });
  expect(await listedIds(server, 'recordings?pattern=none*')).toEqual([]);
  expect(await listedIds(server, 'recordings?offset=1&limit=1')).toEqual([]);
  await expectDeletion(server, link.href);
});

test('a recording is replayed fast or in real time', async () => {
  const server = await TestServer.start();
  await server.define('live', 'stream|from()', DISABLED);
  await upload(server, 'saved', 'stream', streamFile(['cpu value=1 1', 'cpu value=2 61']));
  const request = { task: 'live', recording: 'saved' };
  const fast = await begin(server, 'replays/', request);
  expect(fast).toMatchObject({ ...request, ...STARTED, id: UUID, clock: 'fast', 'recording-time': false });
  expect(await until(() => server.get(fast.link.href))).toMatchObject(FINISHED);

  const slow = { ...request, id: 'slow', clock: 'real', 'recording-time': true };
  expect(await begin(server, 'replays/', slow)).toMatchObject({ ...slow, link: self(`${V1}/replays/slow`) });
  await until(async () => {
    const { stats } = await server.get('tasks/live?replay-id=slow');
    expect(stats['node-stats'].from1.collected).toBe(1);
  });
  expect((await answer(server, 202, 'GET replays/slow')).status).toBe('running');
  server.clock.advance(MINUTE);
  expect(await until(() => server.get('replays/slow'))).toMatchObject(FINISHED);

  expect(await listedIds(server, 'replays')).toEqual(['slow', fast.id]);
  expect(await listedIds(server, 'replays?offset=1&limit=1')).toEqual([fast.id]);
  expect(await server.get('replays?pattern=sl*&fields=clock')).toEqual({
    replays: [{ link: self(`${V1}/replays/slow`), id: 'slow', clock: 'real' }],
  });
  await expectDeletion(server, 'replays/slow');
});

test('batch tasks and queries are recorded, and replayed without a recording', async (context) => {
  const influx = await scratchInflux(context);
  const server = await TestServer.start(
    `[[influxdb]]\nname = "main"\nurls = ["${influx.url}"]\ndisable-subscriptions = true`,
  );
  await influx.write('cpu idle=80 1699999970000000000');
  const script = `batch|query('SELECT idle FROM cpu').period(1m).every(1m)|alert().crit(lambda: TRUE)`;
  await server.define('past', script, DISABLED);
  const start = '2023-11-14T22:11:20Z';
  const meanOf = (source: string) =>
    `SELECT mean(idle) FROM ${source} WHERE time > '${start}' AND time < '${NOW}' GROUP BY time(10m)`;
  const query = meanOf('db.autogen.cpu');

  const recordings = [
    ['batch', { task: 'past', start }, { id: UUID, type: 'batch' }],
    ['query', { query, type: 'stream' }, { id: UUID, type: 'stream' }],
    ['query', { query, type: 'batch' }, { id: UUID, type: 'batch' }],
    ['query', { query, type: 'batch', id: 'mine', cluster: 'main' }, { id: 'mine' }],
  ] as const;
  for (const [method, request, shown] of recordings)
    expect(await complete(server, `recordings/${method}`, request)).toMatchObject({ ...shown, ...FINISHED });
  // Without a task, nothing says which database is meant.
  expect(await complete(server, 'recordings/query', { query: meanOf('cpu'), type: 'batch' })).toMatchObject(
    FAILED,
  );

  const replayed = { ...FINISHED, task: 'past', recording: '', 'alerts-total': 1 };
  expect(await complete(server, 'replays/batch', { task: 'past', start })).toMatchObject(replayed);
  expect(await complete(server, 'replays/query', { task: 'past', query: meanOf('cpu') })).toMatchObject(
    replayed,
  );
  expect(await complete(server, 'replays/query', { task: 'past', query, id: 'mine' })).toMatchObject({
    ...replayed,
    id: 'mine',
  });
  const unanswerable = { task: 'past', query: 'SELECT nothing(idle) FROM cpu' };
  expect(await complete(server, 'replays/query', unanswerable)).toMatchObject(FAILED);
});
