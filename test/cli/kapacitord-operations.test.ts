import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { type Daemon, KAPACITORD } from '../../tools/daemon.js';
import { Client } from '../support/client.js';
import { scratchDaemon, scratchFolder, scratchSink } from '../support/scratch.js';

const [node, ...program] = KAPACITORD;

function command({ folder }: Daemon, ...args: string[]) {
  const config = ['-config', join(folder, 'kapacitor.conf')];
  return spawnSync(node, [...program, ...args, ...config], { encoding: 'utf8', timeout: 20_000 });
}

test('the flags restrict handlers and addresses, and write profiles', async () => {
  const [sink, folder] = [await scratchSink(), scratchFolder()];
  const flags = ['-disable-handlers', 'exec, log', '-blacklist-cidrs', '10.0.0.0/8,127.0.0.0/8'];
  const profiles = ['-cpuprofile', join(folder, 'cpu'), '-memprofile', join(folder, 'heap')];
  const daemon = await scratchDaemon({ command: [...KAPACITORD, ...flags, ...profiles] });
  const client = new Client(daemon.url);
  const handler = { kind: 'log', options: { path: join(folder, 'log') } };
  expect((await client.call('POST', 'alerts/topics/t/handlers', handler)).text).toContain('disable-handlers');
  expect((await client.call('POST', 'service-tests/httppost', { url: sink.url })).text).toContain(
    'blacklist-cidrs',
  );
  expect([await daemon.process.stop('SIGTERM'), sink.received]).toEqual([0, []]);
  const read = (name: string) => JSON.parse(readFileSync(join(folder, name), 'utf8'));
  expect(Math.min(read('cpu').samples.length, read('heap').samples.length)).toBeGreaterThan(0);
});

test('a heap snapshot begins as V8 writes it, and a caller may leave before its end', async () => {
  const { url } = await scratchDaemon();
  const answer = await fetch(`${url}/kapacitor/v1/debug/pprof/heap-snapshot`, { method: 'POST' });
  const reader = answer.body.getReader();
  expect(Buffer.from((await reader.read()).value).toString()).toMatch(/^\{"snapshot":\{"meta"/);
  await reader.cancel();
  expect((await new Client(url).call('GET', 'ping')).status).toBe(204);
});

test('restore and downgrade work on a stopped server only', async () => {
  const daemon = await scratchDaemon();
  const client = new Client(daemon.url);
  const file = join(daemon.folder, 'backup');
  await client.define('t', 'stream|from()');
  writeFileSync(file, (await client.call('GET', 'storage/backup')).text);
  await client.call('DELETE', 'tasks/t');
  expect(command(daemon, 'restore', '-file', file)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('stop kapacitord first'),
  });
  await daemon.process.stop();
  expect(command(daemon, 'restore', '-file', file).stdout).toContain('farad.replaced-1');
  expect(command(daemon, 'downgrade')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('Nothing to convert'),
  });
  await daemon.startAgain();
  expect((await client.get('tasks/t')).executing).toBe(true);
  expect(command(daemon, 'downgrade')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('locked'),
  });
});
