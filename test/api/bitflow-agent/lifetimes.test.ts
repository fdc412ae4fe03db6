import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { birthOf, signalGroup } from '../../../server/bitflow-agent/processes.js';
import { notifyManager } from '../../../server/bitflow-agent/start-up.js';
import { openAgentFolder } from '../../../store/bitflow-agent/folder.js';
import { pipelinesTable } from '../../../store/bitflow-agent/tables.js';
import { put } from '../../../store/store.js';
import { scratchFolder } from '../../support/scratch.js';
import { eventually, program, startAgent } from './support.js';

test('a stop ends every process, even one that ignores signals, and a restart knows them', async () => {
  const first = await startAgent({ patienceMs: 500 });
  const pids = [await first.startWaiting('wait'), await first.startWaiting('deaf')];
  await first.close();
  expect(pids.map(birthOf)).toEqual([undefined, undefined]);

  const second = await startAgent({}, first.folder);
  expect([await second.json('/pipeline/0'), await second.json('/pipeline/1')]).toMatchObject([
    { Status: 'killed', Errors: 'ended because the agent stopped; signal: terminated' },
    { Status: 'killed', Errors: 'ended because the agent stopped; signal: killed' },
  ]);
  expect(await second.output(1)).toBe(`${pids[1]}\n`);
});

test('a process that outlives SIGKILL is reported and pursued, by the next agent too', async () => {
  // No process can ignore SIGKILL, so the system is made to refuse it.
  let refusals = 0;
  let isRefusing = true;
  const sendSignal: typeof signalGroup = (pid, signal) => {
    if (!isRefusing) return signalGroup(pid, signal);
    refusals++;
    throw new Error('kill EPERM');
  };
  const first = await startAgent({ sendSignal, patienceMs: 30 });
  const pid = await first.startWaiting('deaf');
  const Errors = `process ${pid} has outlived SIGKILL (kill EPERM); the agent keeps trying`;
  expect(await first.ask('/pipeline/0', { method: 'DELETE' })).toMatchObject({
    status: 500,
    text: `cannot kill pipeline 0: ${Errors}\n`,
  });
  expect(await first.json('/pipeline/0')).toMatchObject({ Status: 'killing', Errors });
  expect(first.logged.read()).toContain('a pipeline will not end');
  await eventually(() => refusals).toBeGreaterThan(2);
  await first.close();

  const second = await startAgent({ sendSignal, patienceMs: 30 }, first.folder);
  refusals = 0;
  await eventually(() => refusals).toBeGreaterThan(2);
  expect((await second.json('/pipeline/0')).Status).toBe('killing');
  isRefusing = false;
  await eventually(() => second.json('/pipeline/0')).toMatchObject({ Status: 'killed' });
  expect(birthOf(pid)).toBeUndefined();
});

test("a process that has inherited a pipeline's id is left alone", async () => {
  const heir = spawn('sleep', ['60'], { detached: true, stdio: 'ignore' });
  onTestFinished(() => void heir.kill());
  const folder = scratchFolder();
  const store = await openAgentFolder(folder, expect.unreachable);
  const earlier = { pid: heir.pid, birth: birthOf(process.pid) };
  const record = { id: 0, script: 'wait', params: [], status: 'running', errors: '', process: earlier };
  await store.commit([put(pipelinesTable, '0', record)]);
  await store.close();

  const signalled: number[] = [];
  const agent = await startAgent({ sendSignal: (pid) => signalled.push(pid) }, folder);
  expect(await agent.json('/pipeline/0', { method: 'DELETE' })).toMatchObject({
    Status: 'failed',
    Errors: 'ended while the agent was down; its exit status is unknown',
  });
  await agent.close();
  expect(signalled).toEqual([]);
  expect(birthOf(heir.pid)).toBeDefined();
});

test('only the end of the output is kept', async () => {
  const agent = await startAgent();
  await agent.post('flood');
  expect(await agent.output(0)).toBe(`[2737859 earlier bytes were dropped]\n${'\0'.repeat(262_141)}end`);
});

test('the pipelines that ended first are forgotten, and their ids are not given again', async () => {
  const first = await startAgent({ mostEnded: 2 });
  await first.startWaiting('wait');
  for (const script of ['a', 'b', 'c']) await first.post(script);
  expect(await first.json('/pipelines')).toEqual([0, 2, 3]);
  expect((await first.ask('/pipeline/1/out')).status).toBe(404);
  await first.close();

  const second = await startAgent({ mostEnded: 1 }, first.folder);
  expect(await second.json('/pipelines')).toEqual([0]);
  await second.close();
  const third = await startAgent({}, first.folder);
  expect(JSON.parse((await third.post('d')).text).Id).toBe(4);
});

test.each([
  ['echo broken >&2; exit 3', /capabilities of .*broken/s],
  ['echo hello', /they are not JSON/],
  ['echo "[{}]"', /no list of steps: \[0\].Name/],
])('it does not start with a program that does: %s', async (command, message) => {
  await expect(startAgent({ executable: program(`#!/bin/sh\n${command}`) })).rejects.toThrow(message);
});

test('it does not start on a port or a folder in use, or on a folder of another format', async () => {
  const { address, folder } = await startAgent();
  await expect(startAgent({ port: Number(address.split(':')[1]) })).rejects.toThrow('already in use');
  await expect(startAgent({}, folder)).rejects.toThrow('another agent is using it');
  const newer = scratchFolder();
  writeFileSync(join(newer, 'agent-format'), '2\n');
  await expect(startAgent({}, newer)).rejects.toThrow('it has format "2", and this agent reads format 1');
  expect(readdirSync(newer)).toEqual(['agent-format']);
});

test('the manager gets one bare GET, and must answer 200 in time', async () => {
  const requests: unknown[] = [];
  const manager = createServer(({ method, url, headers }, response) => {
    requests.push([method, url, Object.keys(headers).sort()]);
    if (url !== '/silent') response.writeHead(url === '/other' ? 204 : 200).end();
  });
  await once(manager.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void manager.close());
  const at = (path: string) => new URL(`http://127.0.0.1:${manager.address().port}${path}`);

  await startAgent({ manager: at('/registeragent?ip=127.0.0.1&port=5555') });
  expect(requests).toEqual([['GET', '/registeragent?ip=127.0.0.1&port=5555', ['connection', 'host']]]);
  await expect(startAgent({ manager: at('/other') })).rejects.toThrow('it answered 204, not 200');
  await expect(notifyManager(at('/silent'), 50)).rejects.toThrow('no answer within 0.05s');
});
