import { expect, test, vi } from 'vitest';
import { SECOND } from '../../../pipeline/model/duration.js';
import { addHandler, startAlerting } from '../../support/alerting.js';
import { TestServer } from '../../support/server.js';

test('the schema lists what has been written, within bounds', async () => {
  const server = await TestServer.start();
  await server.write(...Array.from({ length: 30 }, (_, host) => `cpu,__proto__=x,host=h${host} v=1`));
  await server.write('cpu,__proto__=x,host=h0 v=1i,up=true', 'mem note="a"');
  const { measurements } = await server.get('schema?db=db');
  expect(measurements).toMatchObject([
    {
      ...{ db: 'db', rp: 'autogen', name: 'cpu', series: 30 },
      tags: [
        { key: '__proto__', values: ['x'], more: false },
        { key: 'host', more: true },
      ],
      fields: [
        { name: 'up', types: ['bool'] },
        { name: 'v', types: ['float', 'int'] },
      ],
    },
    { name: 'mem', fields: [{ name: 'note', types: ['string'] }] },
  ]);
  expect(measurements[0].tags[1].values).toHaveLength(20);
  expect((await server.get('schema?db=other')).measurements).toEqual([]);
});

test("a task's nodes, and a peek at each", async () => {
  const server = await TestServer.start();
  await server.define(
    'task',
    "stream|from().measurement('m')|window().periodCount(30).everyCount(30)|sum('v')|httpOut('/peek')",
  );
  const { nodes } = await server.get('task-nodes/task');
  expect(nodes.map(({ kind }) => kind)).toEqual(['stream', 'from', 'window', 'sum', 'httpOut']);
  expect(nodes[4]).toMatchObject({ parents: ['sum3'], input: 'stream', path: 'peek', line: 1 });

  const begun = vi.spyOn(server.services.nodes, 'peek');
  const peeks = ['stream0', 'window2', 'sum3'].map((node) =>
    server.get(`task-nodes/task/${node}/peek?limit=2`),
  );
  await vi.waitFor(() => expect(begun).toHaveBeenCalledTimes(3));
  await server.write('other v=1 1', ...Array.from({ length: 30 }, (_, time) => `m,host=a v=2,w=3i ${time}`));
  server.clock.advance(3 * SECOND);
  const [source, window, sum] = await Promise.all(peeks);
  const point = { name: 'm', tags: { host: 'a' }, points: [{ fields: { v: 2, w: 3 } }] };
  expect(source.messages).toMatchObject([point, point]);
  expect(window).toMatchObject({ 'wanted-fields': ['v'], messages: [{ type: 'batch', size: 30 }] });
  expect(window.messages[0].points).toHaveLength(20);
  expect(sum.messages).toMatchObject([{ points: [{ fields: { sum: 60 } }] }]);
  expect((await server.get('tasks/task/peek')).series).toHaveLength(1);
  expect((await server.call('GET', 'task-nodes/task/window3/peek')).body.error).toContain(
    'did you mean window2',
  );
  await server.patch('task', { status: 'disabled' });
  expect((await server.call('GET', 'task-nodes/task/sum3/peek')).status).toBe(400);
});

test('an editor gets the declarations, and findings with their places', async () => {
  const server = await TestServer.start();
  const { nodes, handlers, functions } = await server.get('declarations');
  const named = (list, wanted) => list.find(({ name }) => name === wanted);
  expect(named(nodes, 'from')).toMatchObject({ 'follows-source': true, 'only-after': ['stream', 'from'] });
  expect(named(named(nodes, 'deadman').props, 'crit')).toMatchObject({
    signature: 'lambda',
    required: false,
  });
  expect(named(named(handlers, 'slack').props, 'channel').signature).toBe('string');
  expect(named(functions, 'sqrt').forms).toEqual(['sqrt(float) → float']);

  const lint = async (script: string) => (await server.call('POST', 'lint', { script })).body;
  expect(await lint('stream\n  |form()')).toMatchObject({
    valid: false,
    findings: [{ severity: 'error', line: 2, fix: expect.stringContaining('|from') }],
  });
  expect(await lint('stream|from()|alert().crit(lambda: "v" > 1)')).toMatchObject({
    valid: true,
    findings: [{ severity: 'warning' }],
  });
  expect((await server.get('tasks')).tasks).toEqual([]);
});

test('open alerts are listed worst first, with totals and what became of them', async () => {
  const { server, raise, delivered } = await startAlerting();
  await raise('a:CRITICAL', 'b:WARNING', 'c:CRITICAL', 'd:WARNING', 'd:OK', 'a:CRITICAL');
  await delivered();
  await server.call('PUT', 'alerts/topics/t/acknowledgements/a', { comment: 'mine' });
  const ids = async (query: string) => (await server.get(`alerts/open?${query}`)).alerts.map(({ id }) => id);
  expect(await ids('')).toEqual(['c', 'a', 'b']);
  expect(await ids('pattern=[ab]&level=warning')).toEqual(['b']);
  expect(await ids('task=other')).toEqual([]);
  expect(await server.get('alerts/open?min-level=CRITICAL&offset=1')).toMatchObject({
    total: 2,
    levels: { INFO: 0, WARNING: 1, CRITICAL: 2 },
    alerts: [
      { id: 'a', since: '1970-01-01T00:00:01Z', acknowledged: { comment: 'mine' }, outcome: 'delivered' },
    ],
  });
});

test("a handler's test is sent once, and leaves no trace", async () => {
  let status = 200;
  const { server, sink, history } = await startAlerting({
    respond: (_, response) => response.writeHead(status).end(),
  });
  const tryOut = async (id: string) =>
    (await server.call('POST', `alerts/topics/t/handlers/${id}/test`)).body;
  expect(await tryOut('pager')).toMatchObject({
    success: true,
    results: [{ kind: 'post', status: 'delivered' }],
  });
  expect(JSON.parse(sink.received[0].body)).toMatchObject({ id: 'farad-test', level: 'INFO' });
  status = 500;
  expect(await tryOut('pager')).toMatchObject({
    success: false,
    results: [{ message: expect.stringContaining('500') }],
  });
  await addHandler(server, { id: 'onward', kind: 'publish', options: { topics: ['u'] } });
  expect((await tryOut('onward')).results).toMatchObject([{ status: 'skipped' }]);
  expect([sink.received.length, await history()]).toEqual([2, []]);
});
