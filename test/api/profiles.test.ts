import { expect, test } from 'vitest';
import { SECOND } from '../../pipeline/model/duration.js';
import { TestServer } from '../support/server.js';

/** Of two requests at once, one is refused, which shows that the other is under way. */
async function begin(server: TestServer, path: string, signal?: AbortSignal) {
  const both = [0, 1].map(() => fetch(`${server.url}/kapacitor/v1/debug/pprof/${path}`, { signal }));
  const first = await Promise.race(
    both.map(async (answer, index) => ({ index, status: (await answer).status })),
  );
  expect(first.status).toBe(503);
  return { answer: both[1 - first.index] };
}

test.each([
  ['profile', { nodes: expect.any(Array), samples: expect.any(Array) }],
  ['heap', { head: { callFrame: { functionName: '(root)' } } }],
])('/debug/pprof/%s samples for the given time, one at a time', async (name, expected) => {
  const server = await TestServer.start();
  const { answer } = await begin(server, `${name}?seconds=5`);
  server.clock.advance(5 * SECOND);
  expect(await (await answer).json()).toMatchObject(expected);
});

test('a profile ends when its caller leaves, and when the server stops', async () => {
  const server = await TestServer.start();
  const leaving = new AbortController();
  const left = await begin(server, 'heap', leaving.signal);
  leaving.abort();
  await expect(left.answer).rejects.toThrow('aborted');
  // By its answer, the server has seen the other connection close.
  await server.call('GET', 'ping');
  const { answer } = await begin(server, 'heap');
  const status = answer.then(async (each) => (await each.text()) && each.status);
  await server.stop();
  expect(await status).toBe(200);
});

test('the profiles are listed, and a bad time is refused', async () => {
  const server = await TestServer.start();
  expect((await server.get('debug/pprof/')).profiles).toHaveLength(3);
  for (const seconds of ['0', '601', 'soon'])
    expect((await server.call('GET', `debug/pprof/profile?seconds=${seconds}`)).text).toContain(
      'at most 600',
    );
});

test('pprof-enabled opens /debug without credentials, but not the heap snapshot or anything else', async () => {
  const toml = '[auth]\nenabled = true\n[http]\nauth-enabled = true\npprof-enabled = true';
  const server = await TestServer.start(toml);
  const status = async (method: string, path: string) => (await server.call(method, path)).status;
  expect([await status('GET', 'debug/vars'), await status('GET', 'debug/pprof')]).toEqual([200, 200]);
  expect(await status('POST', 'debug/pprof/heap-snapshot')).toBe(401);
  expect([await status('GET', 'tasks'), await status('GET', '/metrics')]).toEqual([401, 401]);
});
