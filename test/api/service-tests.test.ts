import { expect, test } from 'vitest';
import { scratchSink } from '../support/scratch.js';
import { TestServer } from '../support/server.js';

test('the httppost test goes to an endpoint, with its headers, unless a URL is given', async () => {
  const sink = await scratchSink();
  const server = await TestServer.start(
    `[[httppost]]\nendpoint = "u"\nurl = "${sink.url}/endpoint"\nheaders = { Auth = "own" }`,
  );
  await server.call('POST', 'service-tests/httppost', { endpoint: 'u' });
  await server.call('POST', 'service-tests/httppost', { endpoint: 'u', url: `${sink.url}/given` });
  expect(sink.received.map(({ path, headers }) => [path, headers.auth])).toEqual([
    ['/endpoint', 'own'],
    ['/given', 'secret'],
  ]);
});

test('the httppost test fails for an unknown endpoint', async () => {
  const sink = await scratchSink();
  const server = await TestServer.start(`[[httppost]]\nendpoint = "pager"\nurl = "${sink.url}"`);
  expect((await server.call('POST', 'service-tests/httppost', { endpoint: 'pagr' })).body).toEqual({
    success: false,
    message: expect.stringContaining("no [[httppost]] endpoint 'pagr'"),
  });
});

test("an endpoint's URL needs a scheme", async () => {
  const server = await TestServer.start();
  const answer = await server.call('POST', 'config/httppost', { add: { endpoint: 'u', url: 'pager/in' } });
  expect([answer.status, answer.body.error]).toEqual([400, expect.stringContaining('begins with http://')]);
});
