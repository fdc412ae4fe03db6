import { expect, test, vi } from 'vitest';
import { SECOND } from '../../../pipeline/model/duration.js';
import { startShell } from '../../cli/kapacitor/shell.js';
import { addHandler, startAlerting } from '../../support/alerting.js';
import { scratchSink } from '../../support/scratch.js';
import { TestServer } from '../../support/server.js';

const CPU = "stream|from().measurement('cpu')";
const ALERT = `|alert().crit(lambda: "idle" < 10).topic('t')`;

async function findings(server: TestServer, id = 'task'): Promise<string[]> {
  const answer = await server.get(`doctor/${id}`);
  return answer.findings.map(({ rule, message, advice }) => `${rule}: ${message} ${advice}`);
}

test.each([
  ['all-well', CPU + ALERT, {}, 'alert2 has judged 2 points, and its condition has not been met'],
  ['disabled', CPU + ALERT, { status: 'disabled' }, 'kapacitor enable task'],
  [
    'wrong-dbrp',
    CPU + ALERT,
    { dbrps: [{ db: 'db', rp: 'default' }] },
    'for db.autogen, but the task reads db.default',
  ],
  ['wrong-dbrp', `${CPU}.database('other')${ALERT}`, {}, 'the task reads other.autogen'],
  ['no-measurement', `stream|from().measurement('cpus')${ALERT}`, {}, "Did you mean .measurement('cpu')?"],
  ['tag-filter', `${CPU}.where(lambda: "host" == 'A')${ALERT}`, {}, `"host" is 'a', 'b'`],
  ['tag-filter', `${CPU}|where(lambda: "host" == 'A')${ALERT}`, {}, 'where2 matches no series'],
  ['node-errors', CPU + ALERT.replace('idle', 'idel'), {}, 'did you mean "idle"?'],
  ['points-stop', `${CPU}|where(lambda: "idle" < 0)${ALERT}`, {}, 'stop at where2: it has had 2 points'],
  ['window-filling', `${CPU}|window().period(5m).every(1m)${ALERT}`, {}, 'span up to 1m'],
  [
    'disabled-service',
    `${CPU}|alert().crit(lambda: TRUE).slack()`,
    {},
    'slack, which the configuration does not',
  ],
  ['no-condition', `${CPU}|alert().topic('t')`, {}, 'can never raise'],
  ['no-tag', `${CPU}.groupBy('hots')${ALERT}`, {}, "Did you mean 'host'?"],
  ['no-tag', `${CPU}|groupBy('idle')${ALERT}`, {}, 'It is a field'],
  ['all-well', `${CPU}|default().tag('hots', 'a')|groupBy('hots')${ALERT}`, {}, 'All is well'],
  ['node-errors', `${CPU}|window().periodCount(1).everyCount(1)|mean('idel')`, {}, "Did you mean 'idle'?"],
  ['goes-nowhere', `${CPU}|alert().crit(lambda: TRUE)`, {}, 'no handler and no topic'],
  ['goes-nowhere', CPU + ALERT.replace("'t'", "'u'"), {}, "the topic 'u', which has no handler"],
])('%s: %s', async (rule, script, more, words) => {
  const server = await TestServer.start();
  await addHandler(server, { id: 'log', kind: 'log', options: { path: `${server.folder}/log` } });
  await server.define('task', script, more);
  await server.write('cpu,host=a idle=50 1', 'cpu,host=b idle=60 2');
  const found = await findings(server);
  expect(found).toEqual([expect.stringMatching(`^${rule}: `)]);
  expect(found[0]).toContain(words);
});

test('no writes, an edit that is not loaded, a starved join and the cap', async () => {
  const server = await TestServer.start('[groups]\nmax-per-task = 1');
  await server.define('task', `${CPU}.groupBy('host')|httpOut('x')`);
  await server.define(
    'join',
    `var mem = stream|from().measurement('mem')\n${CPU}|join(mem).as('a', 'b')|log()`,
  );
  expect(await findings(server)).toEqual([expect.stringMatching(/^no-writes/)]);
  await server.write('cpu,host=a idle=50 1', 'cpu,host=b idle=60 2');
  await server.patch('task', { script: CPU });
  expect(await findings(server)).toEqual([
    expect.stringMatching(/^not-reloaded/),
    expect.stringMatching(/^group-cap/),
  ]);
  expect(await findings(server, 'join')).toEqual([
    expect.stringMatching(/^no-measurement.*'mem'/),
    expect.stringMatching(/^starved: join\d has lacked from1, which has sent nothing, for 2 points/),
  ]);
});

test('a query that gives nothing, that fails, and that cannot start', async () => {
  const influx = await scratchSink((_, response) =>
    response.writeHead(400).end('{"error": "no such thing"}'),
  );
  const server = await TestServer.start(
    `[[influxdb]]\nname = "i"\nurls = ["${influx.url}"]\ndisable-subscriptions = true`,
  );
  await server.define(
    'task',
    `batch|query('SELECT v FROM "db"."autogen".m').cluster('i').period(1m).every(10s)|log()`,
  );
  expect(await findings(server)).toEqual([expect.stringMatching(/^query: .*has not run yet/)]);
  server.clock.advance(10 * SECOND);
  await vi.waitFor(async () =>
    expect(await findings(server)).toEqual([expect.stringMatching(/^query: .*no such thing/)]),
  );
  await server.restart();
  expect(await findings(server)).toEqual([expect.stringMatching(/^cannot-start: .*'i'/)]);
});

test('a failing handler, and a silence', async () => {
  const { server, raise } = await startAlerting({ respond: (_, response) => response.writeHead(500).end() });
  await raise('a:CRITICAL');
  const failing = expect.stringMatching(
    /^failing-handler: The handler pager of t fails, with 1 waiting.*500/,
  );
  await vi.waitFor(async () => expect(await findings(server)).toEqual([failing]));
  const silence = await server.call('POST', 'alerts/silences', {
    id: 's',
    matchers: { topic: 't' },
    duration: '1h',
  });
  expect(silence.status, silence.text).toBe(200);
  expect(await findings(server)).toEqual([
    failing,
    expect.stringMatching(/^silenced: .* a are held back by silence s/),
  ]);
});

test('the command, and the writes that no task reads', async () => {
  const { server, shell } = await startShell();
  await server.define('task', `${CPU}|log()`);
  await server.call('POST', '/write?db=db', 'cpu idle=1\ncpu idle=2');
  const { code, stdout } = await shell.run('doctor task');
  expect([code, stdout]).toEqual([
    1,
    expect.stringMatching(/^problem: Points arrive for db\."".*\n {2}The writes name no/),
  ]);
  await server.write('cpus idle=1', 'cpu idle=1');
  expect(await shell.ok('doctor task')).toMatch(/^ok: All is well/);
  expect(await shell.lines('doctor')).toEqual([
    'No task reads 3 of the 4 points written since the server started.',
    '',
    'Database Policy  Measurement Points Hint',
    'db       ""      cpu         2      the task task reads it from db.autogen',
    "db       autogen cpus        1      the task task reads 'cpu'",
  ]);
});

test('a task whose sender has stopped is not called well', async () => {
  const server = await TestServer.start();
  await server.define('task', `${CPU}|log()`);
  await server.write('cpu idle=1');
  server.clock.advance(400 * SECOND);
  expect(await findings(server)).toEqual([
    expect.stringMatching(/^writes-stopped: .* since 2023-11-14T22:13:2/),
  ]);
});

const HOT = `${CPU}.groupBy('host')|alert().warn(lambda: "v" > 5).crit(lambda: "v" > 9).topic('t')`;

test.each([
  [[{ kind: 'slack' }], 10, 'problem disabled-service'],
  [[{ kind: 'slack' }, { kind: 'log' }], 10, 'note disabled-service'],
  [[{ kind: 'log', match: `"host" == 'z'` }], 10, 'problem unmatched'],
  [[{ kind: 'log', match: 'level() == CRITICAL' }], 6, 'note unmatched'],
  [[{ kind: 'log', match: 'level() == CRITICAL' }], 10, 'ok all-well'],
  [[{ kind: 'publish', options: { topics: ['u'] } }], 10, 'note goes-nowhere'],
])('a topic with %j, at %d: %s', async (handlers, value, expected) => {
  const server = await TestServer.start();
  for (const [index, handler] of handlers.entries()) {
    const options = handler.kind === 'log' ? { path: `${server.folder}/log` } : {};
    await addHandler(server, { id: `h${index}`, options, ...handler });
  }
  await server.define('task', HOT);
  await server.write(`cpu,host=a v=${value} 1`, 'cpu,host=a v=0 2');
  const answer = await server.get('doctor/task');
  expect(answer.findings.map(({ severity, rule }) => `${severity} ${rule}`)).toEqual([expected]);
});

test('a handler that came after the event is not blamed for it', async () => {
  const server = await TestServer.start();
  await server.define('task', HOT);
  await server.write('cpu,host=a v=10 1');
  const options = { path: `${server.folder}/log` };
  await addHandler(server, { id: 'log', kind: 'log', options, match: 'level() == CRITICAL' });
  expect(await findings(server)).toEqual([expect.stringMatching(/^all-well/)]);
});

test('an inhibited alert', async () => {
  const { server, raise } = await startAlerting({ more: ".category('hosts')" });
  await server.define('outage', `${CPU}|alert().crit(lambda: TRUE).inhibit('hosts')`);
  await server.write('cpu v=1 1');
  await raise('a:CRITICAL');
  expect(await findings(server)).toEqual([
    expect.stringMatching(/^inhibited: .*inhibited 1 event of alert2.*\.inhibit\('hosts'\)/),
  ]);
});

test('a join whose sides just miss each other has one finding', async () => {
  const server = await TestServer.start();
  await server.define(
    'task',
    `var mem = stream|from().measurement('mem')\n${CPU}|join(mem).as('a', 'b')|log()`,
  );
  await server.write(...[1, 3, 5, 7].flatMap((time) => [`cpu v=1 ${time}`, `mem v=1 ${time + 1}`]));
  expect(await findings(server)).toEqual([
    expect.stringMatching(/^starved: The sides of join\d differ.*4 points from from1.*\.tolerance\(/),
  ]);
});

test('a query that keeps giving nothing becomes a problem, and its count stays out of the DOT text', async () => {
  const influx = await scratchSink((_, response) => response.end('{"results": [{"statement_id": 0}]}'));
  const server = await TestServer.start(
    `[[influxdb]]\nurls = ["${influx.url}"]\ndisable-subscriptions = true`,
  );
  await server.define('task', `batch|query('SELECT v FROM "db"."autogen".m').period(1m).every(10s)|log()`);
  for (const [index, severity] of ['note', 'note', 'problem'].entries()) {
    server.clock.advance(10 * SECOND);
    const message = expect.stringContaining(`has run ${index + 1} time`);
    await vi.waitFor(async () =>
      expect((await server.get('doctor/task')).findings).toMatchObject([{ severity, message }]),
    );
  }
  expect((await server.get('tasks/task')).dot).not.toContain('queries_answered');
});

test('one request gives the first finding of each task of a page', async () => {
  const server = await TestServer.start();
  for (const name of ['cpu', 'cpus', 'mem'])
    await server.define(name, `stream|from().measurement('${name}')|log()`);
  await server.write('cpu v=1');
  expect((await server.get('task-findings?limit=2')).findings).toMatchObject([
    { task: 'cpu', severity: 'ok' },
    { task: 'cpus', severity: 'problem', summary: 'Its measurement is not written' },
  ]);
  expect((await server.get('task-findings?pattern=m*')).findings).toMatchObject([{ task: 'mem' }]);
});

test('the command shortens long values and spells out bidi controls', async () => {
  const { server, shell } = await startShell();
  const long = `${'x'.repeat(200)}end`;
  await server.define('task', `${CPU}.where(lambda: "host" == 'a')|log()`);
  await server.write(`cpu,host=${long} v=1`, 'cpu,host=b\u202ec v=1');
  expect((await shell.run('doctor task')).stdout).toMatch(/'b\\u202ec', 'x{42}…x{12}end'.*-json/s);
  expect(JSON.parse((await shell.run('doctor -json task')).stdout)[0].message).toContain(long);
});
