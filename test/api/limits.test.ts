import { readdirSync } from 'node:fs';
import { connect } from 'node:net';
import { text as textOf } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { loadConfig } from '../../server/config/load.js';
import { TestServer } from '../support/server.js';

const task = (script: string) => ({ script, dbrps: [{ db: 'db', rp: 'autogen' }] });
const refusal = (status: number, text: string) => ({
  status,
  body: { error: expect.stringContaining(text) },
});

test('a request past a limit is refused with the name of the setting', async () => {
  const limits = 'max-script-size = 200\nmax-nodes = 3\nmax-regex-size = 10\nmax-nesting = 10';
  const server = await TestServer.start(`[http]\nmax-body-size = 500000\n[limits]\n${limits}`);
  for (const [body, text] of [
    [task('stream|from()'.padEnd(201)), 'max-script-size'],
    [task('stream|from()|log()|log()'), 'max-nodes'],
    [task('var a = /a{11}/'), 'max-regex-size'],
    [task(`var a = ${'-'.repeat(11)}1`), 'max-nesting'],
    ['['.repeat(11), 'max-nesting'],
    [task(' '.repeat(201)), 'the limit is 200'],
    [task(`stream|from()|alert().id('{{ .Tag.a }}')`), 'did you mean .Tags?'],
    [{ dbrps: Array(60_000).fill(1) }, 'more than 50000 values'],
  ] as const) {
    expect(await server.call('POST', 'tasks', body)).toMatchObject(refusal(400, text));
  }
  const wordy = await server.call('POST', 'tasks', { dbrps: Array(1000).fill(1) });
  expect(wordy.body.error.split('\n')).toHaveLength(20);
  const packed = gzipSync(Buffer.alloc(500_001, '\n'));
  const answer = await server.call('POST', '/write?db=db', packed, { 'Content-Encoding': 'gzip' });
  expect(answer).toMatchObject(refusal(413, 'max-body-size'));
});

test.each([
  ['max-nesting = 201', 'limits.max-nesting: must be at most 200'],
  ['request-timeout = "0s"', 'limits.request-timeout: must be above 0s'],
])('%s is refused', (line, message) => {
  expect(() => loadConfig(`[limits]\n${line}`)).toThrow(message);
});

test('no id reaches outside the data folder', async () => {
  const server = await TestServer.start();
  await server.define('t', 'stream|from()');
  const recording = gzipSync('db\nautogen\nm v=1 1\n');
  const files = () =>
    readdirSync(server.folder, { recursive: true }).filter((name) => !name.includes('tables'));
  const before = files();
  const ids = ['../x', '../../x', `${server.folder}/x`, '..\\x', 'a/../../x', 'x\0', 'é'.repeat(126)];
  for (const id of ids) {
    const path = `recordings/${encodeURIComponent(id)}`;
    const stop = '2030-01-01T00:00:00Z';
    expect(await server.call('POST', 'recordings/stream', { id, task: 't', stop })).toMatchObject(
      refusal(400, 'recording id'),
    );
    expect(await server.call('PUT', `${path}/data?type=stream`, recording)).toMatchObject(
      refusal(400, 'recording id'),
    );
    expect((await server.call('GET', `${path}/data`)).status).toBe(404);
    expect((await server.call('DELETE', path)).status).toBeLessThan(500);
  }
  expect(files()).toEqual(before);
  expect((await server.call('PUT', 'recordings/..x/data?type=stream', recording)).status).toBeLessThan(300);
  expect(files()).toContain('data/replay/..x.srpl');
});

test('a client that stalls is answered and cut off', async () => {
  const server = await TestServer.start('[limits]\nheader-timeout = "50ms"\nrequest-timeout = "100ms"');
  const start = 'POST /write?db=db HTTP/1.1\r\nHost: localhost\r\n';
  const answers = ['', start, `${start}Content-Length: 99\r\n\r\nm v=`].map((sent) => {
    const socket = connect(Number(new URL(server.url).port), '127.0.0.1');
    socket.write(sent);
    return textOf(socket);
  });
  for (const answer of await Promise.all(answers)) expect(answer).toMatch(/^HTTP.1.1 408.*request-timeout/s);
});

test('limits that are met while points flow cost only those points', async () => {
  const limits = 'max-line-length = 20\nmax-template-output = 30\nmax-loopback-depth = 3';
  const server = await TestServer.start(`[limits]\n${limits}`);
  const loopTo = (db: string) =>
    `stream|from()|kapacitorLoopback().database('${db}').retentionPolicy('autogen')`;
  await server.define('there', loopTo('other'));
  await server.define('back', loopTo('db'), { dbrps: [{ db: 'other', rp: 'autogen' }] });
  await server.define(
    'wordy',
    `stream|from()|alert().crit(lambda: TRUE).details('{{ range 31 }}a{{ end }}')`,
  );
  const answer = await server.call('POST', '/write?db=db&rp=autogen', `m v=1\nm s="${'a'.repeat(20)}"`);
  expect(answer).toMatchObject(refusal(400, 'max-line-length'));
  expect(await server.nodeStats('back', 'kapacitor_loopback2')).toMatchObject({ errors: 1 });
  expect(await server.nodeStats('wordy', 'alert2')).toMatchObject({ errors: 2, crits_triggered: 2 });
  expect(server.logLines.join()).toContain('max-loopback-depth');
  expect(server.logLines.join()).toContain('max-template-output');
});
