import { expect, test } from 'vitest';
import { SECOND } from '../../../pipeline/model/duration.js';
import { MOST_COUNTED_MEASUREMENTS } from '../../../pipeline/run/ingress.js';
import { parseOptions } from '../../../server/handlers/json-options.js';
import { kafka } from '../../../server/handlers/protocols/kafka/kafka.js';
import { Sender } from '../../../server/handlers/sender.js';
import { sampleEvent, scratchBasics } from '../../support/handlers.js';
import { scratchSink } from '../../support/scratch.js';
import { TestServer } from '../../support/server.js';
import { eventually } from '../influx/support.js';

async function statistics(server: TestServer, name: string) {
  const all = Object.values((await server.get('debug/vars')).kapacitor);
  return all.filter((each) => each.name === name);
}

async function ingress(server: TestServer) {
  const rows = await statistics(server, 'ingress');
  return Object.fromEntries(rows.map(({ tags, values }) => [tags.measurement, Object.values(values)]));
}

test('ingress outlasts changes of tasks, and says what a task reads now', async () => {
  const server = await TestServer.start();
  await server.write('cpu v=1 1', 'mem v=1 1');
  await server.define('t', `stream|from().measurement('cpu')`);
  await server.call('POST', 'recordings/stream', { stop: '2030-01-01T00:00:00Z' });
  await server.write('cpu,host=a v=1 2', 'mem v=1 2', 'mem v=1 3');
  expect(await ingress(server)).toEqual({ cpu: [2, 1], mem: [3, 0] });
  await server.patch('t', { status: 'disabled' });
  expect(await ingress(server)).toEqual({ cpu: [2, 0], mem: [3, 0] });
});

test('ingress forgets the measurements that have been quiet longest', async () => {
  const server = await TestServer.start();
  await server.write('busy v=1 1', 'quiet v=1 1');
  await ingress(server);
  const others = Array.from({ length: MOST_COUNTED_MEASUREMENTS - 1 }, (_, index) => `m${index} v=1 1`);
  await server.write('busy v=1 2', others.join('\n'));
  const counts = await ingress(server);
  expect([Object.keys(counts).length, counts.busy, counts.quiet]).toEqual([
    MOST_COUNTED_MEASUREMENTS,
    [2, 0],
    undefined,
  ]);
});

test('/debug/vars has edges, the load folder, the process and its memory', async () => {
  const server = await TestServer.start('[load]\nenabled = true\ndir = "$DIR/absent"');
  await server.define('t', `stream|from()|window().periodCount(2).everyCount(2)|count('v')`);
  await server.write('m v=1 1', 'm v=1 2');
  server.clock.advance(1.5 * SECOND);
  expect(await statistics(server, 'edges')).toMatchObject([
    { tags: { task: 't', parent: 'stream0', child: 'from1', type: 'stream' }, values: { collected: 2 } },
    { tags: { parent: 'from1', child: 'window2', type: 'stream' }, values: { emitted: 2 } },
    { tags: { parent: 'window2', child: 'count3', type: 'batch' }, values: { collected: 1, emitted: 1 } },
  ]);
  expect(await statistics(server, 'load')).toMatchObject([{ values: { errors: 1 } }]);
  expect(await statistics(server, 'kapacitor')).toEqual([
    {
      name: 'kapacitor',
      tags: {},
      values: { num_tasks: 1, num_enabled_tasks: 1, num_subscriptions: 0, uptime: 1.5 },
    },
  ]);
  const { memstats, cmdline } = await server.get('debug/vars');
  const [runtime] = await statistics(server, 'runtime');
  expect([...Object.values(memstats), ...Object.values(runtime.values)].every(Number.isInteger)).toBe(true);
  expect(Math.min(memstats.HeapInuse, runtime.values.HeapInUse, memstats.Sys)).toBeGreaterThan(1e6);
  expect(cmdline).toEqual(process.argv.slice(1));
});

test("a task reads the statistics from the stream, at the server's time", async () => {
  const server = await TestServer.start('[stats]\nstats-interval = "3s"\ndatabase = "own"');
  await server.write('a\\ b\\,c v=1 1');
  const script = `stream|from().measurement('ingress').groupBy('measurement')|httpOut('in')
stream|from().measurement('kapacitor')|eval(lambda: "num_tasks" / 2, lambda: "uptime" / 2).as('n', 'up')|httpOut('own')`;
  await server.define('t', script, { dbrps: [{ db: 'own', rp: 'autogen' }] });
  server.clock.advance(3 * SECOND);
  await eventually(async () =>
    expect((await server.get('tasks/t/own')).series).toMatchObject([
      { columns: ['time', 'n', 'up'], values: [['2023-11-14T22:13:23Z', 0, 1.5]] },
    ]),
  );
  expect((await server.get('tasks/t/in')).series).toMatchObject([
    {
      tags: { measurement: 'a b,c', host: 'localhost', database: 'db' },
      values: [[expect.any(String), 0, 1]],
    },
  ]);
});

test.each([
  ['nothing reads them', '', 'db'],
  ['they are disabled', '[stats]\nenabled = false', '_kapacitor'],
])('no statistics are written if %s', async (_, toml, db) => {
  const server = await TestServer.start(toml);
  await server.define('t', 'stream|from()', { dbrps: [{ db, rp: 'autogen' }] });
  server.clock.advance(20 * SECOND);
  await server.write('m v=1 1');
  expect(Object.keys(await ingress(server))).toEqual(['m']);
});

test('/metrics shows a backlog, failures and errors, each series once and with its labels escaped', async () => {
  const sink = await scratchSink(({ path }, response) => response.writeHead(Number(path.slice(1))).end());
  const server = await TestServer.start(
    '[[udp]]\nenabled = true\nbind-address = "127.0.0.1:0"\ndatabase = "db"',
  );
  for (const status of ['503', '400'])
    await server.call('POST', 'alerts/topics/pumps/handlers', {
      id: `h${status}`,
      kind: 'post',
      options: { url: `${sink.url}/${status}` },
    });
  const script = `var all = stream|from()\nall|alert().crit(lambda: TRUE).topic('pumps')\nall|union(all)|eval(lambda: "absent").as('x')`;
  await server.define('t', script);
  await server.write('a"b\\c v=1 1');
  const lines = async () => (await server.call('GET', '/metrics')).text.split('\n');
  await eventually(async () =>
    expect(await lines()).toEqual(
      expect.arrayContaining([
        '# TYPE farad_deliveries_queued gauge',
        'farad_deliveries_queued{topic="pumps",handler="h503"} 1',
        '# TYPE farad_deliveries_failed_total counter',
        'farad_deliveries_failed_total{topic="pumps",handler="h400"} 1',
        'farad_topic_open_alerts{id="pumps"} 1',
        'farad_task_executing{task="t"} 1',
        'farad_tasks 1',
        expect.stringMatching(/^farad_node_errors_total\{task="t",.*kind="eval"\} [12]$/),
        expect.stringMatching(/^farad_input_points_total\{input="udp",bind=".*"\} 0$/),
        expect.stringContaining('measurement="a\\"b\\\\c"} 1'),
      ]),
    ),
  );
  const series = (await lines()).map((line) => line.replace(/ \S+$/, ''));
  expect(new Set(series).size).toBe(series.length);
});

test("Kafka's tries are counted by cluster and topic", async () => {
  const basics = scratchBasics('[[kafka]]\nenabled = true\nid = "east"\nbrokers = ["127.0.0.1:9"]');
  const sender = new Sender(basics, '');
  const send = async (outcome: () => Promise<void>) =>
    sender.send({ ...kafka, send: outcome }, parseOptions(kafka, { topic: 'alerts' }), await sampleEvent());
  await send(async () => {});
  await send(async () => {});
  await expect(send(() => Promise.reject(new Error('down')))).rejects.toThrow('down');
  expect(sender.counts.statistics()).toEqual([
    {
      name: 'kafka',
      tags: { cluster: 'east', topic: 'alerts' },
      values: { write_messages: 2, write_errors: 1 },
    },
  ]);
});
