import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { MINUTE, SECOND } from '../../../pipeline/model/duration.js';
import { loadConfig } from '../../../server/config/load.js';
import { influxdbSection, takesSubscriptions } from '../../../server/config/sections/influxdb.js';
import { scratchSink } from '../../support/scratch.js';
import { TestServer } from '../../support/server.js';
import { eventually, scratchInflux } from '../influx/support.js';

type Influx = Awaited<ReturnType<typeof scratchInflux>>;

const cluster = (url: string, more = '') =>
  `[[influxdb]]\nurls = ["${url}"]\nkapacitor-hostname = "127.0.0.1"\n${more}`;
const idOf = (server: TestServer, kind: string) => readFileSync(`${server.folder}/data/${kind}.id`, 'utf8');

async function subscriptions(influx: Influx): Promise<string[]> {
  const { series = [] } = await influx.query('SHOW SUBSCRIPTIONS');
  return series
    .flatMap(({ name: db, values }: { name: string; values: string[][] }) =>
      values.map(([rp, name, , urls]) => `${db}.${rp} ${name} ${urls}`),
    )
    .sort();
}

const expectSubscriptions = (influx: Influx, expected: string[]) =>
  eventually(async () => expect(await subscriptions(influx)).toEqual(expected));

/** InfluxDB takes a moment to begin sending, so the point is written until it arrives. */
const expectFed = (influx: Influx, server: TestServer, value: number) =>
  eventually(async () => {
    await influx.write(`m v=${value} 1000000001`);
    expect((await server.get('tasks/t/out')).series[0].values).toEqual([
      ['1970-01-01T00:00:01.000000001Z', value],
    ]);
  });

const sync = async (server: TestServer) => (await server.call('POST', 'subscriptions')).status;

test('a subscription feeds a task, and follows new databases and changed settings', async (context) => {
  const influx = await scratchInflux(context);
  for (const db of ['_kapacitor', 'skipped']) await influx.query(`CREATE DATABASE ${db}`);
  const server = await TestServer.start(
    cluster(influx.url, 'excluded-subscriptions = { skipped = ["autogen"] }'),
  );
  const ours = `kapacitor-${idOf(server, 'cluster')} ${server.url}`;
  await server.define('t', `stream|from()|httpOut('out')`);
  await expectSubscriptions(influx, [`db.autogen ${ours}`]);
  await expectFed(influx, server, 1);

  await influx.query('CREATE DATABASE "a \\"b\\"" WITH NAME "c.d"');
  for (const name of ['kapacitor', 'theirs']) {
    await influx.query(`CREATE SUBSCRIPTION ${name} ON skipped.autogen DESTINATIONS ANY '${server.url}'`);
  }
  const theirs = `skipped.autogen theirs ${server.url}`;
  server.clock.advance(MINUTE);
  await expectSubscriptions(influx, [`a "b".c.d ${ours}`, `db.autogen ${ours}`, theirs]);

  const set = {
    'subscription-mode': 'server',
    'subscription-path': 'kapacitor/v1',
    subscriptions: { db: ['autogen'] },
  };
  await server.call('POST', 'config/influxdb/default', { set });
  await expectSubscriptions(influx, [
    `db.autogen kapacitor-${idOf(server, 'server')} ${server.url}/kapacitor/v1`,
    theirs,
  ]);
  await expectFed(influx, server, 2);

  await server.call('POST', 'config/influxdb/default', { set: { 'disable-subscriptions': true } });
  await expectSubscriptions(influx, [theirs]);
});

test('a subscription whose old destination InfluxDB still sends to is made anew, and no other is', async (context) => {
  const [influx, elsewhere] = await Promise.all([scratchInflux(context), scratchSink()]);
  const server = await TestServer.start(cluster(influx.url));
  await server.define('t', `stream|from()|httpOut('out')`);
  await expectFed(influx, server, 1);
  const on = `SUBSCRIPTION "kapacitor-${idOf(server, 'cluster')}" ON db.autogen`;
  const redirect = (url: string) => `DROP ${on}; CREATE ${on} DESTINATIONS ANY '${url}'`;
  const sendsTo = async () =>
    (await influx.query("SHOW STATS FOR 'subscriber'")).series.flatMap(({ tags }) => tags?.destination ?? []);
  const drops = () => server.logLines.filter((line) => line.includes('dropped a subscription')).length;
  await sync(server);
  expect(drops()).toBe(0);

  // InfluxDB mostly misses a drop that is undone at once.
  await eventually(async () => {
    await influx.query(`DROP ${on}`);
    await eventually(async () => expect(await sendsTo()).toEqual([]));
    await influx.query(`CREATE ${on} DESTINATIONS ANY '${elsewhere.url}'`);
    await eventually(async () => expect(await sendsTo()).toEqual([elsewhere.url]));
    await influx.query(redirect(server.url));
    await influx.write('m v=0 1000000001');
    expect(await sendsTo()).toEqual([elsewhere.url]);
  });
  expect(await sync(server)).toBe(204);
  await expectFed(influx, server, 2);
});

test('a UDP subscription outlasts a shutdown, and gets its port again', async (context) => {
  const influx = await scratchInflux(context);
  const toml = cluster(influx.url, 'subscription-protocol = "udp"\nudp-bind = "127.0.0.1"');
  const server = await TestServer.start(toml);
  await server.define('t', `stream|from()|httpOut('out')`);
  await expectFed(influx, server, 1);
  const before = await subscriptions(influx);
  expect(before).toEqual([expect.stringMatching(/ udp:\/\/127\.0\.0\.1:\d+$/)]);
  await server.restart(toml);
  expect(await sync(server)).toBe(204);
  expect(await subscriptions(influx)).toEqual(before);
  await expectFed(influx, server, 2);
});

test.each([
  ['is down', 503, 'starting', 'lvl=warn'],
  ['has no subscriptions', 200, '{"results":[{"error":"not implemented"}]}', 'disable-subscriptions = true'],
])('the server serves while InfluxDB %s, and logs that once', async (_, status, body, logged) => {
  let isWell = false;
  const sink = await scratchSink((_, response) =>
    isWell ? response.end('{"results":[{}]}') : response.writeHead(status).end(body),
  );
  const server = await TestServer.start(cluster(sink.url));
  for (let round = 0; round < 5; round++) {
    expect(await sync(server)).toBe(503);
    server.clock.advance(30 * SECOND);
  }
  const about = () => server.logLines.filter((line) => line.includes('service=influxdb'));
  expect(about()).toEqual([expect.stringContaining(logged)]);
  await sync(server);
  isWell = true;
  server.clock.advance(MINUTE);
  await eventually(() => expect(about()[1]).toContain('in step again'));
});

test.each([
  ['', {}, false],
  ['', { KAPACITOR_INFLUXDB_0_URLS_0: 'http://influxdb:8086' }, true],
  ['[[influxdb]]', {}, true],
  ['[[influxdb]]\nenabled = false', {}, false],
])('whether "%s" with %o subscribes', (toml, variables, expected) => {
  expect(loadConfig(toml, variables).config.get(influxdbSection).map(takesSubscriptions)).toEqual([expected]);
});

test('with authentication, a subscription writes with a token that ends with it', async (context) => {
  const influx = await scratchInflux(context);
  const users = '[auth]\nenabled = true\nbcrypt-cost = 4\n';
  const server = await TestServer.start(users);
  await server.call('POST', 'users', { name: 'root', password: 'p', type: 'admin' });
  await server.define('t', `stream|from()|httpOut('out')`);
  await server.restart(`${users}[http]\nauth-enabled = true\n${cluster(influx.url)}`);
  const asRoot = (method: string, path: string, body?: object) =>
    server.call(method, `${path}?u=root&p=p`, body);
  await eventually(async () => {
    await influx.write('m v=7');
    expect((await asRoot('GET', 'tasks/t/out')).body.series[0].values[0][1]).toBe(7);
  });

  const token = /~subscriber:([^@]+)@/.exec((await subscriptions(influx)).join())?.[1];
  const writeTo = async (db: string) =>
    (await server.call('POST', `/write?db=${db}&u=~subscriber&p=${token}`)).status;
  expect([await writeTo('db'), await writeTo('other')]).toEqual([204, 403]);
  await asRoot('POST', 'config/influxdb/default', { set: { 'disable-subscriptions': true } });
  await eventually(async () => expect(await writeTo('db')).toBe(401));
});
