import { existsSync } from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { loadConfig } from '../../../server/config/load.js';
import { BlockedAddresses } from '../../../server/net/blocked-addresses.js';
import { HttpClient } from '../../../server/net/http-client.js';
import { FinalError } from '../../../server/net/send-error.js';
import { scratchSink } from '../../support/scratch.js';
import { TestServer } from '../../support/server.js';
import { eventually } from '../influx/support.js';

const ALERT = 'stream|from()|alert().crit(lambda: TRUE)';
const refusal = (text: string) => ({ status: 400, text: expect.stringContaining(text) });

test('a disabled kind is refused in scripts and handlers, and a stored one sends nothing', async () => {
  const server = await TestServer.start();
  const handler = { id: 'h', kind: 'log', options: { path: `${server.folder}/alerts.log` } };
  await server.call('POST', 'alerts/topics/pumps/handlers', handler);
  await server.define('t', `${ALERT}.topic('pumps')`);
  await server.restart('[restrict]\ndisable-handlers = ["Log", "exec"]');
  const task = { script: `${ALERT}.exec('true')`, status: 'enabled', dbrps: [{ db: 'db', rp: 'autogen' }] };
  expect(await server.call('POST', 'tasks', task)).toMatchObject(refusal('disable-handlers forbids exec'));
  expect(await server.call('POST', 'alerts/topics/other/handlers', handler)).toMatchObject(
    refusal('disable-handlers forbids log'),
  );
  await server.write('m v=1 1');
  await eventually(() => expect(server.logLines.join('')).toMatch(/cannot deliver.*disable-handlers/));
  expect(existsSync(handler.options.path)).toBe(false);
});

test('a disabled kind is not global, and fails its service test', async () => {
  const sink = await scratchSink();
  const slack = `[[slack]]\nenabled = true\nglobal = true\nurl = "${sink.url}"`;
  const server = await TestServer.start(`[restrict]\ndisable-handlers = ["slack"]\n${slack}`);
  await server.define('t', ALERT);
  await server.write('m v=1 1');
  expect((await server.call('POST', 'service-tests/slack', {})).body.message).toContain('disable-handlers');
  await server.stop();
  expect(sink.received).toEqual([]);
});

test('a misspelt kind stops the start', async () => {
  await expect(TestServer.start('[restrict]\ndisable-handlers = ["exce"]')).rejects.toThrow(
    'did you mean exec?',
  );
});

test.each(['10.0.0.0', '10.0.0.0/33', 'host/8', '::/129', ''])('the range "%s" is refused', (range) => {
  expect(() => loadConfig(`[restrict]\nblacklist-cidrs = ["${range}"]`)).toThrow('expected a range');
});

test('which addresses a range holds', () => {
  const addresses = [
    '127.0.0.9',
    '::1',
    '::ffff:a00:1',
    '0.0.0.0',
    '172.31.0.1',
    'fd00::1',
    '172.32.0.1',
    '2001:db8::1',
  ];
  const heldBy = (range: string) => addresses.filter((each) => new BlockedAddresses([range]).has(each));
  expect(heldBy('private')).toEqual(addresses.slice(0, 6));
  expect(heldBy('127.0.0.0/8')).toEqual(['127.0.0.9', '0.0.0.0']);
  expect(heldBy('2001:db8::/32')).toEqual(['2001:db8::1']);
});

function clientWithout(range: string) {
  const http = new HttpClient([range]);
  onTestFinished(() => http.close());
  return http;
}

test.each(['127.0.0.1', 'localhost', '[::ffff:127.0.0.1]'])(
  '%s is reached only outside the ranges',
  async (host) => {
    const sink = await scratchSink();
    const url = sink.url.replace('127.0.0.1', host);
    await expect(clientWithout('private').request({ url })).rejects.toThrow(FinalError);
    expect(sink.received).toEqual([]);
    if (!host.startsWith('[')) expect((await clientWithout('10.0.0.0/8').request({ url })).status).toBe(200);
  },
);

test('a redirect is checked too, even through a proxy', async () => {
  const location = 'http://192.0.2.1/';
  const proxy = await scratchSink((_, response) => response.writeHead(307, { location }).end());
  vi.stubEnv('http_proxy', proxy.url).stubEnv('no_proxy', '').stubEnv('NO_PROXY', '');
  onTestFinished(() => void vi.unstubAllEnvs());
  await expect(clientWithout('192.0.2.0/24').request({ url: proxy.url })).rejects.toThrow('blacklist-cidrs');
  expect(proxy.received).toHaveLength(1);
});
