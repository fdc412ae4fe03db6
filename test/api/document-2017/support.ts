// The tests of this folder make every request of Kapacitor's API document of 2017.
import { expect } from 'vitest';
import type { Client } from '../../support/client.js';

export const V1 = '/kapacitor/v1';
export const UUID = expect.stringMatching(/^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/);
/** Where the test server's clock stands. */
export const NOW = '2023-11-14T22:13:20Z';

export const self = (href: string) => ({ rel: 'self', href });

/** The body of an answer that must have this status. */
export async function answer(server: Client, status: number, request: string, body?: unknown) {
  const [method = '', path = ''] = request.split(' ');
  const got = await server.call(method, path, body);
  expect(got.status, `${request}: ${got.text}`).toBe(status);
  if (status >= 400) expect(got.body.error).toMatch(/\w/);
  return got.body;
}

export async function listedIds(server: Client, path: string) {
  const list = Object.values(await server.get(path)).find(Array.isArray);
  return list?.map(({ id }) => id);
}

/** Deleting succeeds whether or not the thing is there. */
export async function expectDeletion(server: Client, path: string) {
  await answer(server, 204, `DELETE ${path}`);
  await answer(server, 404, `GET ${path}`);
  await answer(server, 204, `DELETE ${path}`);
}
