// One file, so that the tests share one browser.
import { once } from 'node:events';
import { createServer, request } from 'node:http';
import type { AddressInfo } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { twoMembers } from '../cluster/support.js';
import { Client } from '../support/client.js';
import { scratchDaemon, scratchSink } from '../support/scratch.js';
import { TestServer } from '../support/server.js';
import { follow, openTab, press, sees, submit, typeScript } from './browser.js';

const rule = (limit: number, more = '') => `stream
  |from().measurement('cpu').groupBy('host')
  |httpOut('latest')
  |alert().id('{{ .Tags.host }}').crit(lambda: "used" > ${limit}).stateChangesOnly().topic('ops')${more}`;

const DBRP = 'dbrp "db"."autogen"\n';

test('from a first point: define, alert, backtest an edit, silence, record and replay', {
  timeout: 60_000,
}, async (context) => {
  const server = new Client((await scratchDaemon()).url);
  const pager = await scratchSink();
  const { page } = await openTab(context, `${server.url}/`);
  const now = Math.floor(Date.now() / 1000);

  await sees(page, 'Waiting for the first point');
  await sees(page, `curl '${server.url}/write?db=telegraf&rp=autogen'`);
  await server.write(`cpu,host=web-1 used=10 ${now - 50}`);
  await follow(page, 'New task');
  await sees(page, '.crit(lambda: "used" > 90)');
  await typeScript(page, DBRP + rule(90, `.post('${pager.url}')`));
  await submit(page, 'Save', { Id: 'cpu' });
  await sees(page, 'running');

  await follow(page, 'Alerts');
  await sees(page, 'No open alerts');
  await server.write(`cpu,host=web-2 used=80 ${now - 40}`, `cpu,host=web-1 used=95 ${now - 30}`);
  await sees(page.getByRole('row', { name: /CRITICAL.*web-1/ }), 'delivered');

  await page.goto(`${server.url}/#/tasks/cpu/edit`);
  await typeScript(page, DBRP + rule(70));
  await press(page, 'Backtest');
  await sees(page, 'Your edit adds 1 event, removes 0 and moves 0');
  await sees(page, 'This covers much less than you asked for');
  await page.getByRole('row', { name: /added.*CRITICAL.*web-2/ }).waitFor();
  for (const name of ['Stored rule', 'Your edit'])
    await page.getByRole('region', { name }).locator('canvas').waitFor();
  await submit(page, 'Save');

  await follow(page, 'Alerts');
  await page.getByLabel('Filter by topic').fill('ops');
  await page.waitForURL(/topic=ops/);
  await expect.poll(() => page.getByRole('row').count()).toBe(2);
  await submit(page, 'Acknowledge', { Comment: 'on it' });
  await sees(page, 'Acknowledged');
  await submit(page, 'Silence', { Duration: '1h' });
  await follow(page, 'Silenced');
  await sees(page, 'active');
  expect((await server.get('alerts/silences')).silences).toMatchObject([
    { matchers: { id: 'web-1', task: 'cpu' } },
  ]);

  await follow(page, 'Recordings');
  await submit(page, 'New recording', { Id: 'busy' });
  // The second point lies past the recording's end.
  await server.write(`cpu,host=web-3 used=75 ${now}`, `cpu,host=web-3 used=1 ${now + 3600}`);
  const collected = (await server.get('alerts/topics/ops')).collected;
  await press(page, 'Replay');
  await expect.poll(() => page.getByLabel('Task', { exact: true }).inputValue()).toBe('cpu');
  await press(page.getByRole('dialog'), 'Replay');
  await page.getByRole('row', { name: /CRITICAL.*web-3/ }).waitFor();
  await sees(page, 'Dry run');
  expect((await server.get('alerts/topics/ops')).collected).toBe(collected);
});

test('the editor completes from declarations and data, shows mistakes, and keeps a draft', async (context) => {
  const server = await TestServer.start();
  await server.write('cpu,host=web-1 usage_idle=1', 'disk used=1');
  const { page } = await openTab(context, `${server.url}/#/new-task`);
  const offers = async (script: string, option: RegExp) => {
    await typeScript(page, script);
    await page.keyboard.press('Control+Space');
    await page.getByRole('listbox').getByRole('option', { name: option }).first().waitFor();
    await page.keyboard.press('Escape');
  };
  await offers('stream|from()|wind', /^window/);
  await offers('stream|from()|alert().slack().chan', /^channel/);
  await offers("stream|from().measurement('d", /^disk/);
  await offers(`stream|from().measurement('cpu')|where(lambda: "us`, /^usage_idle/);
  await offers(`stream|from()|where(lambda: "host" == 'w`, /^web-1/);
  await offers('stream|from()|where(lambda: sig', /^sigma/);

  await typeScript(page, `${DBRP}stream|from()|window().perod(1s)`);
  await sees(page.getByRole('list', { name: 'Findings' }), /Line 2.*\.period/);
  await page.reload();
  await sees(page, '.perod(1s)');
  await submit(page, 'Discard the edit');
  await sees(page, '"usage_idle" > 90');
});

test('hostile names and messages stay text, in lists, details, charts and peeks', async (context) => {
  const hostile = '<img/src=x/onerror=alert(1)>*[a]?#%';
  const server = await TestServer.start();
  await server.define(
    'cpu',
    rule(90, `.message('<b>{{ .ID }}</b>').details('<script>alert(2)</script>')`).replace(
      "groupBy('host')",
      'groupBy(*)',
    ),
  );
  const point = `cpu,__proto__=odd,host=${hostile.replaceAll('=', '\\=')} used=95,note="<i>x</i>"`;
  await server.write(point);
  const { page } = await openTab(context, `${server.url}/`);
  const expectNoMarkup = async () =>
    expect(await page.locator('main, dialog').locator('img, script, i, p b').count()).toBe(0);

  await sees(page, `<b>${hostile}</b>`);
  await sees(page, '__proto__=odd');
  await submit(page, 'Acknowledge');
  await submit(page, 'Silence');
  await sees(page, 'Silenced');
  expect((await server.get('alerts/silences')).silences[0].matchers.id).toContain('\\*\\[a\\]\\?');
  await press(page, hostile);
  await sees(page, '<script>alert(2)</script>');
  await expectNoMarkup();
  await follow(page, 'Its history');
  await sees(page.getByRole('row', { name: /CRITICAL.*OK/ }), `<b>${hostile}</b>`);
  await expectNoMarkup();

  await follow(page, 'cpu');
  await sees(page.getByRole('figure'), hostile);
  await sees(page.getByRole('list', { name: "The doctor's findings" }), /silence/i);
  await page.getByRole('button', { name: /^from1/ }).click();
  await press(page, 'Peek at its output');
  const peeked = page.getByText('note="<i>x</i>"');
  await expect
    .poll(() => server.write(point).then(() => peeked.count()), { timeout: 10_000 })
    .toBeGreaterThan(0);
  await expectNoMarkup();
});

test('a template makes a task, a handler is tested, and deleting asks first', async (context) => {
  const server = await TestServer.start();
  const pager = await scratchSink();
  const { page } = await openTab(context, `${server.url}/#/new-template`);
  await sees(page, 'No mistakes found');
  await submit(page, 'Save', { Id: 'capacity' });
  for (const [label, value] of Object.entries({ 'Task id': 'disk', measurement: 'disk', limit: '80' }))
    await page.getByLabel(label, { exact: true }).fill(value);
  await press(page, 'Create the task');
  await sees(page, 'limit=80');

  await press(page, 'Delete');
  await page.getByRole('dialog').waitFor();
  await page.keyboard.press('Escape');
  await page.locator('button:focus', { hasText: 'Delete' }).waitFor();
  expect((await server.get('tasks/disk')).vars.limit).toMatchObject({ type: 'float', value: 80 });
  await submit(page, 'Delete');
  await sees(page, 'No tasks yet');

  await follow(page, 'Handlers');
  await submit(page, 'New handler', {
    Id: 'pager',
    Topic: 'ops',
    Options: JSON.stringify({ url: pager.url }),
  });
  await press(page, 'Test');
  await press(page, 'Send a test event');
  await sees(page.getByRole('dialog'), 'delivered');
  await server.call('POST', 'alerts/topics/db/handlers', {
    id: 'on',
    kind: 'publish',
    options: { topics: ['ops'] },
  });
  expect((await server.get('alerts/handlers?offset=1')).handlers).toMatchObject([
    { topic: 'ops', id: 'pager' },
  ]);
});

test('long lists come in pages, keep the focus, rest while hidden, and say when they are stale', async (context) => {
  const server = await TestServer.start();
  await server.define('cpu', rule(90));
  await server.write(...Array.from({ length: 60 }, (_, host) => `cpu,host=h${host} used=95`));
  const { page, errors } = await openTab(context, `${server.url}/#/nowhere`, {
    viewport: { width: 375, height: 700 },
  });
  await page.clock.install();
  await follow(page, 'See the open alerts');
  await sees(page, '1–50 of 60');
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(375);

  const button = page.getByRole('button', { name: 'h12', exact: true });
  await button.focus();
  await server.write('cpu,host=h1 used=1', 'cpu,host=a used=95', 'cpu,host=b used=95');
  await page.clock.fastForward(30_000);
  await sees(page, '1–50 of 61');
  expect(await page.locator(':focus').textContent()).toBe('h12');

  const setHidden = (value: boolean) =>
    page.evaluate(`Object.defineProperty(document, 'hidden', { value: ${value}, configurable: true });
      document.dispatchEvent(new Event('visibilitychange'))`);
  await setHidden(true);
  const asked: string[] = [];
  page.on('request', (each) => each.resourceType() === 'fetch' && asked.push(each.url()));
  await page.clock.runFor(60_000);
  await press(page, 'Next');
  expect(asked).toEqual([]);
  await setHidden(false);
  await sees(page, '51–61 of 61');

  await server.stop();
  await page.clock.fastForward(30_000);
  await sees(page, 'What you see is out of date. The server does not answer.');
  for (const error of errors.splice(0)) expect(error).toMatch(/net::ERR_/);
});

test('the list of tasks marks those in which the doctor finds a problem', async (context) => {
  const server = await TestServer.start();
  await server.define('fine', "stream|from().measurement('cpu')|httpOut('x')");
  await server.define(
    'typo',
    "var mem = stream|from().measurement('mem')\nstream|from()|join(mem).as('a', 'b')",
  );
  await server.write('cpu used=1');
  const { page } = await openTab(context, `${server.url}/#/tasks`, { viewport: { width: 375, height: 700 } });
  await page.getByRole('row', { name: /running.*fine/ }).waitFor();
  await page.getByRole('row', { name: /in trouble.*typo.*Its measurement is not written/ }).waitFor();
  await follow(page, 'typo');
  await sees(page, 'in trouble');
  expect(await page.locator('.graph').evaluate((graph) => graph.scrollWidth - graph.clientWidth)).toBe(0);
});

test('long values are shortened, bidi controls spelled out, and secrets hidden', async (context) => {
  const server = await TestServer.start();
  const long = `${'x'.repeat(200)}end`;
  await server.define('cpu', rule(90));
  await server.write(`cpu,host=${long} used=95`, 'cpu,host=a\u202eb used=95');
  const options = { url: 'http://me:secret@127.0.0.1:1/secret', headers: { Token: 'secret' } };
  await server.call('POST', 'alerts/topics/other/handlers', { id: 'hook', kind: 'post', options });
  await server.call('POST', 'templates', { id: 'slow', script: 'var span = 5m\nstream|from()' });
  const { page } = await openTab(context, `${server.url}/`);
  await sees(page, 'a\\u202eb is CRITICAL');
  expect(await page.locator('main').textContent()).not.toMatch(/x{60}|\u202e/);
  await page.getByRole('button', { name: /x…x+end/ }).click();
  await sees(page.getByRole('dialog'), `host=${long}`);
  await sees(page.getByRole('dialog'), 'used=95');

  await page.goto(`${server.url}/#/tasks/cpu`);
  await page.getByRole('figure').getByTitle(long).waitFor();
  expect(await page.getByRole('figure').textContent()).not.toMatch(/x{60}|\u202e/);
  await sees(page, 'Recoveries');
  await follow(page, 'Handlers');
  await sees(page, 'url=http://127.0.0.1:1/•••');
  expect(await page.locator('main').textContent()).not.toContain('secret');
  await page.goto(`${server.url}/#/templates/slow`);
  await sees(page, '5m by default');
});

test('a single server has no cluster to show', async (context) => {
  const server = await TestServer.start();
  const { page } = await openTab(context, `${server.url}/#/cluster`);
  await sees(page, 'This server runs alone');
  await follow(page, 'Tasks');
  await sees(page, 'No tasks yet');
  expect(await page.getByRole('link', { name: 'Cluster' }).count()).toBe(0);
});

test('a member that does not lead shows members and owners, and what is in trouble', {
  timeout: 60_000,
}, async (context) => {
  const { b, start } = await twoMembers(context);
  const server = new Client(b.url);
  const { page } = await openTab(context, `${b.url}/`, { viewport: { width: 375, height: 700 } });
  const row = (name: RegExp) => page.getByRole('row', { name });
  await follow(page, 'Cluster');
  await row(/^up a .*127\.0\.0\.1.* leader/).waitFor();
  await row(/^up b .*127\.0\.0\.1.* member/).waitFor();
  await sees(page, 'No task is enabled');
  await sees(page, 'healthy');

  const c = await start('c');
  for (const id of ['cpu', 'disk', 'mem']) await server.define(id, rule(90));
  const { id } = (await server.get('cluster')).tasks.find(({ owner }) => owner === 'c');
  await row(new RegExp(`^running ${id} Owner c Fence 1 Lag 0 s`))
    .getByRole('link')
    .click();
  await page.getByRole('heading', { name: id, level: 1 }).waitFor();
  await follow(page, 'Owner: c');

  process.kill(c.process.pid, 'SIGSTOP');
  await row(/^unreachable c /).waitFor();
  await sees(page, '1 member and 1 task in trouble');
  const first = page.getByRole('region', { name: 'Enabled tasks' }).locator('tbody tr').first();
  expect(await first.textContent()).toContain(`waiting${id}its member c does not answer`);
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(375);
});

test('a failed task, a lag of more than five seconds and a lone member stand out', async (context) => {
  const server = await TestServer.start();
  await server.define('slow', rule(90));
  const { page } = await openTab(context, `${server.url}/`);
  const running = { owner: 'a', fence: 1, status: 'running', error: '' };
  const tasks = [
    { ...running, id: 'near', lag: { entries: 1, seconds: 5 } },
    { ...running, id: 'slow', lag: { entries: 1200, seconds: 5.1 } },
    { id: 'udf', owner: null, fence: 2, status: 'failed', error: '<b>no agent</b>', lag: null },
  ];
  const json = { enabled: true, namespace: 'shop', members: [], tasks };
  await page.route('**/v1/cluster', (route) => route.fulfill({ json }));
  await page.goto(`${server.url}/#/cluster`);
  await sees(page, '2 tasks in trouble');
  expect(await page.locator('tbody a').allTextContents()).toEqual(['slow', 'udf', 'near']);
  expect(await page.locator('tbody .mark:not([data-tone=OK])').allTextContents()).toEqual([
    '5.1 s behind',
    'failed',
  ]);
  await sees(page, '1,200 entries');
  await sees(page, '<b>no agent</b>');
  await follow(page, 'slow');
  await sees(page.locator('.heading'), '5.1 s behind');

  const alone = { name: 'a', address: 'a:9092', role: 'leader', status: 'up', tasks: 0, lag: null };
  Object.assign(json, { members: [alone], tasks: [] });
  await follow(page, 'Owner: a');
  await sees(page, 'one member, and none to take over');
});

async function behindPrefix(target: string) {
  const proxy = createServer((incoming, response) => {
    const { method, headers, url = '' } = incoming;
    const onward = request(target + url.replace('/ops/farad', ''), { method, headers }, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode ?? 502, answer.headers)),
    );
    incoming.pipe(onward.on('error', () => response.destroy()));
  }).listen(0, '127.0.0.1');
  onTestFinished(() => proxy.close().closeAllConnections());
  await once(proxy, 'listening');
  return `http://127.0.0.1:${(proxy.address() as AddressInfo).port}/ops/farad/`;
}

async function serverWithLogin() {
  const server = await TestServer.start('[auth]\nenabled = true\nbcrypt-cost = 4');
  await server.call('POST', 'users', { name: 'ada', password: 'pässword', permissions: ['api'] });
  await server.define('cpu', rule(90));
  await server.restart('[auth]\nenabled = true\n[http]\nauth-enabled = true');
  return server;
}

test('behind a prefix, it asks for a login and keeps that for the tab only', async (context) => {
  const url = await behindPrefix((await serverWithLogin()).url);
  const { page, errors } = await openTab(context, `${url}#/tasks/cpu`);
  const logIn = async (password: string) => {
    await page.getByLabel('Name').fill('ada');
    await page.getByLabel('Password').fill(password);
    await page.keyboard.press('Enter');
  };
  await logIn('wrong');
  await sees(page, 'the credentials are wrong');
  expect(errors.splice(0)).toEqual([expect.stringContaining('401')]);
  await logIn('pässword');
  await submit(page, 'Disable');
  await page.reload();
  await sees(page, 'disabled');

  const other = await page.context().newPage();
  await other.goto(url);
  await other.getByLabel('Password').waitFor();
  await page.bringToFront();
  await press(page, 'Log out ada');
  await page.getByLabel('Password').waitFor();
  expect(await page.evaluate('sessionStorage.length + localStorage.length')).toBe(0);
});

test('only the built files are open to all, under a strict policy', async () => {
  const server = await serverWithLogin();
  const { status, headers } = await server.call('GET', '/');
  expect(status).toBe(200);
  expect(headers.get('content-security-policy')).toMatch(
    /^default-src 'none'; script-src 'self'; style-src 'self';/,
  );
  expect(headers.get('content-security-policy')).not.toContain('unsafe');
  const unchanged = { 'If-None-Match': headers.get('etag') ?? '', 'Cache-Control': 'max-age=0' };
  expect((await server.call('GET', '/', undefined, unchanged)).status).toBe(304);
  expect((await server.call('GET', '/console/licences.txt')).text).toMatch(
    /@codemirror\/view[\s\S]*preact[\s\S]*uplot/,
  );
  for (const path of ['/console/', '/console/absent.js', '/console/..%2Fcli%2Fkapacitord.js'])
    expect([path, (await server.call('GET', path)).status]).toEqual([path, 401]);
  expect((await server.call('POST', '/')).status).toBe(401);
});
