import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { backupOf } from '../../../store/backup-file.js';
import { FORMAT_VERSION, openDataFolder } from '../../../store/data-folder.js';
import { restoreBackup } from '../../../store/restore.js';
import { defineTable, put, remove } from '../../../store/store.js';
import { scratchFolder } from '../../support/scratch.js';
import { TestServer } from '../../support/server.js';

const USERS = '[auth]\nenabled = true\nbcrypt-cost = 4\n';
const notes = defineTable('notes', z.string());

const taskIds = async (server: TestServer) => (await server.get('tasks')).tasks.map(({ id }) => id);

/** The backup has the task `old`, and the server now has only `new`. */
async function changedSinceBackup() {
  const server = await TestServer.start();
  await server.define('old', `stream|from()|alert().crit(lambda: TRUE).message('é ☃').topic('pumps')`);
  await server.write('m v=1 1');
  const { text, headers } = await server.call('GET', 'storage/backup');
  expect(Number(headers.get('content-length'))).toBe(Buffer.byteLength(text));
  await server.call('DELETE', 'tasks/old');
  await server.call('DELETE', 'alerts/topics/pumps');
  await server.define('new', 'stream|from()');
  return { server, text, data: join(server.folder, 'data'), place: join(server.folder, 'data/kapacitor.db') };
}

test.each([
  ['as it came', (text) => text],
  ['with CRLF and a blank last line', (text) => `${text}\n`.replaceAll('\n', '\r\n')],
])('a backup put in place %s is restored once, and the old data is kept', async (_, saved) => {
  const { server, text, data, place } = await changedSinceBackup();
  writeFileSync(place, saved(text));
  await server.restart();
  expect(await taskIds(server)).toEqual(['old']);
  expect((await server.get('alerts/topics/pumps/events')).events[0].state.message).toBe('é ☃');
  expect([existsSync(place), existsSync(`${place}.restored`)]).toEqual([false, true]);
  expect(existsSync(join(data, 'farad.replaced-1/tables'))).toBe(true);
  expect(statSync(join(data, 'farad')).mode & 0o777).toBe(0o700);
  await server.define('later', 'stream|from()');
  await server.restart();
  expect(await taskIds(server)).toEqual(['later', 'old']);
});

test.each([
  ['its checksum is wrong', (text) => text.replace('pumps', 'pimps')],
  ['its end is missing', (text) => text.replace(/sha256.*\n$/, '')],
  ['line 2 is no record', (text) => text.slice(0, 40)],
  ['it goes on after its checksum', (text) => text + text],
  ['holds no version number', (text) => text.replace(/\d+/, 'x')],
  ['format 999, written by a newer Farad', (text) => text.replace(/\d+/, '999')],
])('a backup is refused with "%s", and nothing is lost', async (cause, spoil) => {
  const { server, text, data, place } = await changedSinceBackup();
  writeFileSync(place, spoil(text));
  await expect(server.restart()).rejects.toThrow(cause);
  expect(readdirSync(data).filter((name) => name.startsWith('farad'))).toEqual(['farad']);
  await server.restart('[storage]\nboltdb = "elsewhere"');
  expect(await taskIds(server)).toEqual(['new']);
});

test("a file that is no backup, such as Kapacitor's own, is left alone with a warning", async () => {
  const { server, place } = await changedSinceBackup();
  writeFileSync(place, Buffer.alloc(4096));
  await server.restart();
  expect([await taskIds(server), readFileSync(place).length]).toEqual([['new'], 4096]);
  expect(server.logLines.join('')).toContain("no backup of Farad's");
});

test('a restore refuses a folder in use, but not one whose tables are damaged', async () => {
  const { server, text, data } = await changedSinceBackup();
  const file = join(server.folder, 'backup');
  writeFileSync(file, text);
  await expect(restoreBackup(file, data)).rejects.toThrow('stop kapacitord first');
  await server.stop();
  writeFileSync(join(data, 'farad/tables/CURRENT'), 'rubbish');
  await expect(server.restart()).rejects.toThrow('cannot use the data folder');
  await restoreBackup(file, data);
  await server.restart();
  expect(await taskIds(server)).toEqual(['old']);
});

test('a backup has any table as it was when it began, and comes in pieces', async () => {
  const [from, to] = [scratchFolder(), scratchFolder()];
  const { store } = await openDataFolder(from, () => {});
  const keys = Array.from({ length: 5000 }, (_, index) => `\n"é${index}`);
  store.commit(keys.map((key) => put(notes, key, key.repeat(150))));
  const backup = await backupOf(await store.snapshot(), FORMAT_VERSION);
  await store.commit([remove(notes, keys[0]), put(notes, 'late', 'x')]);
  const pieces = [];
  for await (const piece of backup.bytes) pieces.push(piece);
  await backup.close();
  await store.close();
  expect(Math.max(...pieces.map(({ length }) => length))).toBeLessThan(100_000);
  writeFileSync(join(from, 'backup'), await buffer(pieces));
  expect(statSync(join(from, 'backup')).size).toBe(backup.byteCount);

  expect(await restoreBackup(join(from, 'backup'), to)).toBeUndefined();
  const restored = (await openDataFolder(to, () => {})).store;
  const found = new Map();
  for await (const [key, value] of restored.entries(notes)) found.set(key, value);
  await restored.close();
  expect(found).toEqual(new Map(keys.map((key) => [key, key.repeat(150)])));
});

test('the stores are listed, and a rebuild names the damaged records', async () => {
  const server = await TestServer.start();
  await server.stop();
  const { store } = await openDataFolder(join(server.folder, 'data'), () => {});
  await store.commit([put(defineTable('tasks', z.string()), 'broken', 'no task')]);
  await store.close();
  await server.restart();
  server.logLines.length = 0;
  const { storage } = await server.get('storage/stores');
  expect(storage.map(({ name }) => name).join(' ')).toBe(
    'handler-specs load overrides recordings replays tasks',
  );
  for (const { link } of storage)
    expect((await server.call('POST', link.href, { action: 'rebuild' })).status).toBe(204);
  await server.stop();
  expect(server.logLines.join('')).toMatch(/broken.* of tasks cannot be read/);
});

const SECRET_ROUTES = [
  ['GET', 'storage/backup'],
  ['GET', '/kapacitor/v1preview/storage/backup/'],
  ['POST', 'debug/pprof/heap-snapshot'],
];

test('what holds secrets is not for remote callers, unless they are trusted', async () => {
  const server = await TestServer.start();
  const forwarded = { 'X-Forwarded-For': '192.0.2.1' };
  for (const [method, path] of SECRET_ROUTES) {
    expect(await server.call(method, path, undefined, forwarded)).toMatchObject({
      status: 403,
      text: expect.stringContaining('trust-remote-callers'),
    });
  }
  await server.restart('[http]\ntrust-remote-callers = true');
  expect((await server.call('GET', 'storage/backup', undefined, forwarded)).status).toBe(200);
});

test('with authentication, what holds secrets is for admins', async () => {
  const server = await TestServer.start(USERS);
  await server.call('POST', 'users', { name: 'root', password: 'p', type: 'admin' });
  await server.call('POST', 'users', { name: 'dev', password: 'p', permissions: ['all'] });
  await server.restart(`${USERS}[http]\nauth-enabled = true`);
  for (const [method, path] of SECRET_ROUTES)
    expect((await server.call(method, `${path}?u=dev&p=p`)).status).toBe(403);
  expect((await server.call('GET', 'storage/backup?u=root&p=p')).status).toBe(200);
});
