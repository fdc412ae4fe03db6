import { expect, onTestFinished, test, vi } from 'vitest';
import { MILLISECOND, SECOND } from '../../../pipeline/model/duration.js';
import { expectSuccess, HttpClient } from '../../../server/net/http-client.js';
import { FinalError, RetryAfterError } from '../../../server/net/send-error.js';
import { freePort } from '../../../tools/process.js';
import { scratchSink } from '../../support/scratch.js';

function client() {
  const http = new HttpClient();
  onTestFinished(() => http.close());
  return http;
}

test('an error names the host, and neither the path nor the password', async () => {
  const host = `127.0.0.1:${await freePort()}`;
  const failure = await client()
    .request({ url: `http://me:hunter2@${host}/secret-hook` })
    .catch((error) => error);
  expect(failure.message).toBe(`${host}: connect ECONNREFUSED ${host}`);
  expect(failure).not.toBeInstanceOf(FinalError);
});

test('gives up on a receiver that does not answer', async () => {
  const { url } = await scratchSink(() => {});
  await expect(client().request({ url, timeout: 20 * MILLISECOND })).rejects.toThrow('no answer within 20ms');
});

test('gives up on an answer that does not end', async () => {
  const { url } = await scratchSink((_, response) => response.write('half'));
  await expect(client().request({ url, timeout: 50 * MILLISECOND })).rejects.toThrow('no answer within 50ms');
});

test('an answer that breaks off is a failure', async () => {
  const { url } = await scratchSink((_, response) => response.write('half', () => response.destroy()));
  await expect(client().request({ url })).rejects.toThrow('aborted');
});

test('the rest of a long answer is not waited for', async () => {
  const { url } = await scratchSink((_, response) => response.write('a long text'));
  expect(await client().request({ url, mostAnswerBytes: 4 })).toMatchObject({ text: 'a long text' });
});

test('a signal ends a request, before it is sent and after', async () => {
  const sink = await scratchSink(() => {});
  for (const sent of [0, 1]) {
    const ending = new AbortController();
    const answer = client().request({ url: sink.url, signal: ending.signal });
    if (sent > 0) await sink.waitFor(sent);
    ending.abort(new Error('shutting down'));
    await expect(answer).rejects.toThrow('shutting down');
    expect(sink.received).toHaveLength(sent);
  }
});

test('a header that would break the request is final', async () => {
  const { url } = await scratchSink();
  await expect(client().request({ url, headers: [['X-Note', 'a\r\nForged: 1']] })).rejects.toThrow(
    FinalError,
  );
});

test.each([
  [307, 'POST', 'page'],
  [302, 'GET', ''],
])('follows a %d with a %s, and keeps credentials from the other server', async (status, method, body) => {
  const target = await scratchSink();
  const origin = await scratchSink((_, response) =>
    response.writeHead(status, { Location: `${target.url}/moved` }).end(),
  );
  await client().request({
    url: origin.url.replace('//', '//u:p%40@'),
    body: 'page',
    headers: [['X-Key', 'k']],
  });
  expect(origin.received[0].headers).toMatchObject({ authorization: `Basic ${btoa('u:p@')}`, 'x-key': 'k' });
  expect(target.received).toMatchObject([{ method, path: '/moved', body }]);
  expect(Object.keys(target.received[0].headers)).not.toEqual(
    expect.arrayContaining([expect.stringMatching(/authorization|x-key/)]),
  );
});

test('sends again when a kept connection turns out to be closed', async () => {
  const sink = await scratchSink((_, response) =>
    sink.received.length === 2 ? response.destroy() : response.end(),
  );
  const http = client();
  await http.request({ url: sink.url });
  await new Promise(setImmediate);
  expect((await http.request({ url: sink.url })).status).toBe(200);
  expect(sink.received).toHaveLength(3);
});

test('goes through HTTP_PROXY, except to this machine', async () => {
  const [proxy, local] = [await scratchSink(), await scratchSink()];
  for (const name of ['http_proxy', 'npm_config_http_proxy']) vi.stubEnv(name, proxy.url);
  for (const name of ['no_proxy', 'NO_PROXY', 'npm_config_no_proxy']) vi.stubEnv(name, '');
  onTestFinished(() => void vi.unstubAllEnvs());
  const http = client();
  await http.request({ url: 'http://pager.invalid/hook' });
  await http.request({ url: local.url });
  expect(proxy.received).toMatchObject([{ path: '/hook', headers: { host: 'pager.invalid' } }]);
});

test.each([
  [400, {}, FinalError],
  [408, {}, Error],
  [500, {}, Error],
  [429, { 'retry-after': '7' }, RetryAfterError],
])('status %d with %j', (status, headers, kind) => {
  const failure = (() => {
    try {
      return expectSuccess({ host: 'h', status, headers, text: 'why' });
    } catch (error) {
      return error;
    }
  })();
  expect(failure?.constructor).toBe(kind);
  expect(failure).toMatchObject({
    message: `h answered ${status}: why`,
    ...(status === 429 && { pause: 7 * SECOND }),
  });
});

test('a long answer is quoted up to a whole word', () => {
  const text = `${'word '.repeat(98)}key=0123456789abcdef`;
  expect(() => expectSuccess({ host: 'h', status: 400, headers: {}, text })).toThrow(/ word \.\.\.$/);
});
