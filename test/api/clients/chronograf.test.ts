// What Chronograf and kapacitor-unit ask for, and what they read from the answers.
import { expect, test } from 'vitest';
import { eventually, scratchInflux } from '../../server/influx/support.js';
import { TestServer } from '../../support/server.js';

const ID = 'chronograf-v1-5a1c2f0e-7b7d-4c57-9d1e-3f6b8a2c4d10';
const VIEW = 'dot-view=attributes&script-format=formatted&replay-id=';

const SOURCE = `var name = 'Busy host'
var data = stream|from().database('db').retentionPolicy('autogen').measurement('cpu').groupBy(['host'])
  .where(lambda: isPresent("busy"))`;
const MEAN = `|window().period(10s).every(10s).align()|mean('busy').as('value')\n`;
const TAGGED = `.stateChangesOnly().id(name + '-{{.Group}}')
  .idTag('alertID').levelTag('level').messageField('message').durationField('duration')
trigger|httpOut('output')`;
const HISTORY = `
trigger|eval(lambda: float("value")).as('value').keep()
  |influxDBOut().create().database('chronograf').retentionPolicy('autogen').measurement('alerts').tag('alertName', name)`;

const THRESHOLD = `${SOURCE}${MEAN}var trigger = data|alert().crit(lambda: "value" > 80)${TAGGED}`;
const RELATIVE = `${SOURCE}${MEAN}var past = data|shift(10s)
var trigger = past|join(data).as('past', 'current')
  |eval(lambda: float("current.value" - "past.value")).keep().as('value')
  |alert().crit(lambda: "value" > 50)${TAGGED}`;
const DEADMAN = `${SOURCE}\nvar trigger = data|deadman(0.0, 10s)${TAGGED}`;

const POINTS = [10, 90, 90, 90].map((busy, index) => `cpu,host=a busy=${busy} ${1_700_000_000 + index * 10}`);

test('the version enables the log pane, and Flux tasks are not found', async () => {
  const server = await TestServer.start();
  const { headers } = await server.call('GET', '/kapacitor/v1preview/ping');
  expect(Number(headers.get('x-kapacitor-version')?.split('.')[1])).toBeGreaterThanOrEqual(4);
  expect((await server.call('GET', 'api/v2/tasks?limit=500&after=')).status).toBe(404);
});

test('pages of tasks take empty parameters, and end with an empty one', async () => {
  const server = await TestServer.start();
  await server.define(ID, THRESHOLD, { vars: { name: { type: 'string', value: 'Title' } } });
  const page = async (offset: number) =>
    (await server.get(`tasks?pattern=&offset=${offset}&limit=100&${VIEW}`)).tasks;
  const time = '2023-11-14T22:13:20Z';
  expect(await Promise.all([0, 100, 200, 300].map(page))).toMatchObject([[{ id: ID }], [], [], []]);
  expect(await server.get(`tasks/${ID}?${VIEW}`)).toMatchObject({
    link: { href: `/kapacitor/v1/tasks/${ID}` },
    'template-id': '',
    script: expect.stringMatching(/^var name = 'Busy host'$/m),
    vars: { name: { type: 'string', value: 'Title' } },
    created: time,
    modified: time,
    'last-enabled': time,
  });
});

test.each([
  ['threshold', THRESHOLD],
  ['relative', RELATIVE],
  ['deadman', DEADMAN],
])('a %s rule raises its alert, which outlasts an edit', async (_, script) => {
  const server = await TestServer.start();
  const { type, dbrps } = await server.define(ID, script.replace('.idTag', ".topic('rules').idTag"));
  await server.write(...POINTS.slice(0, 3));
  server.clock.advance(30e9);
  await server.write(`cpu,host=b busy=0 1700000030`);
  const [{ tags }] = (await server.get(`tasks/${ID}/output`)).series;
  expect(tags).toEqual({ host: 'a', level: 'CRITICAL', alertID: 'Busy host-host=a' });

  const { script: formatted } = await server.get(`tasks/${ID}?${VIEW}`);
  await server.patch(ID, { status: 'disabled', script: formatted, type, dbrps });
  await server.patch(ID, { status: 'enabled' });
  expect((await server.get('alerts/topics')).topics).toMatchObject([{ id: 'rules', level: 'CRITICAL' }]);
});

test('the history of alerts reaches InfluxDB, and kapacitor-unit can count them', async (context) => {
  const influx = await scratchInflux(context);
  const server = await TestServer.start(
    `[[influxdb]]\nurls = ["${influx.url}"]\ndisable-subscriptions = true`,
  );
  await server.define(ID, THRESHOLD + HISTORY);
  await server.write(...POINTS);
  const nodes = (await server.get(`tasks/${ID}`)).stats['node-stats'];
  expect(nodes.alert4).toMatchObject({ oks_triggered: 0, warns_triggered: 0, crits_triggered: 1 });
  const values = Object.values(nodes).flatMap((node) => Object.values(node as object));
  expect(new Set(values.map((value) => typeof value))).toEqual(new Set(['number']));

  await server.patch(ID, { status: 'disabled' });
  await eventually(async () => {
    const { series } = await influx.query(
      'SELECT host, value, level, alertName FROM chronograf.autogen.alerts',
    );
    expect(series[0].values).toEqual([['2023-11-14T22:13:40Z', 'a', 90, 'CRITICAL', 'Busy host']]);
  });
});

test('each handler that has a tab is in both the configuration and the service tests', async () => {
  const server = await TestServer.start();
  const { sections } = await server.get('config');
  const { services } = await server.get('service-tests');
  const tabs = `alerta bigpanda kafka opsgenie opsgenie2 pagerduty pagerduty2 pushover sensu servicenow slack
    smtp talk teams telegram victorops zenoss`;
  for (const name of tabs.split(/\s+/)) {
    expect(sections[name].elements, name).toMatchObject([{ options: { enabled: false } }]);
    expect(services).toContainEqual(
      expect.objectContaining({ name, link: { rel: 'self', href: `/kapacitor/v1/service-tests/${name}` } }),
    );
  }
});

test('a Slack workspace is added, changed without its secret, and removed', async () => {
  const server = await TestServer.start();
  const post = (path: string, body: object) =>
    server.call('POST', path, body, { 'User-Agent': 'KapacitorClient' });
  const add = { workspace: 'night', url: `${server.url}/hook`, enabled: false };
  expect((await post('config/slack/', { add })).status).toBe(204);
  expect((await post('config/slack/night', { set: { channel: '#ops' } })).status).toBe(204);
  expect((await server.get('config/slack/night')).options).toMatchObject({ url: true, channel: '#ops' });
  const { body } = await post('config/slack/night', { set: { enabled: 'yes' } });
  expect(body.error.split(': ').at(-1)).toBe('expected true or false');
  expect((await post('config/slack', { remove: ['night'] })).status).toBe(204);
  expect((await server.get('config/slack')).elements).toMatchObject([{ options: { workspace: '' } }]);
});
