import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { delimiter, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { birthOf } from '../../server/bitflow-agent/processes.js';
import { PROJECT_ROOT } from '../../tools/daemon.js';
import { answersAt, freePort, launch } from '../../tools/process.js';
import { clientOf, eventually, program } from '../api/bitflow-agent/support.js';
import { scratchFolder } from '../support/scratch.js';

const PROGRAMS = join(PROJECT_ROOT, 'dist/cli');
const AGENT = join(PROGRAMS, 'bitflow-process-agent.js');

async function runAgent(port: number, flags: string[], env = process.env) {
  const address = `127.0.0.1:${port}`;
  const command = [process.execPath, AGENT, '-h', address, ...flags];
  const agent = await launch(command, answersAt(`http://${address}/ping`), { env });
  onTestFinished(async () => void (await agent.stop()));
  return { ...agent, ...clientOf(address) };
}

test("it runs the original's examples on bitflow-pipeline", async () => {
  const csv = 'time,tags,cpu\n2020-01-01 00:00:00.5,,4\n';
  const source = createServer((socket) => socket.on('error', () => {}).write(csv));
  await once(source.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void source.close());
  const from = `127.0.0.1:${source.address().port}`;
  const folder = scratchFolder();
  const file = join(folder, 'output.csv');
  const pipeline = program(`#!/bin/sh\nexec '${process.execPath}' '${PROGRAMS}/bitflow-pipeline.js' "$@"`);
  const agent = await runAgent(await freePort(), ['-e', pipeline, '-data', folder]);

  const steps = (await agent.json('/capabilities')).filter(({ Name }) => /^(avg|pick|tags)$/.test(Name));
  expect(steps).toMatchObject([
    { Name: 'avg', IsFork: false, RequiredParams: [], OptionalParams: expect.arrayContaining(['window']) },
    { Name: 'pick', IsFork: false, RequiredParams: ['percent'], OptionalParams: null },
    { Name: 'tags', IsFork: false, RequiredParams: null, OptionalParams: null },
  ]);

  const Script = `${from} -> "${file}"`;
  const to = `127.0.0.1:${await freePort()}`;
  expect(JSON.parse((await agent.post(Script, {})).text)).toMatchObject({ Id: 0, Script, Status: 'running' });
  await agent.post(`${from} -> avg() -> listen://${to}`, { params: '-listen-buffer 5' });
  const portInUse = await agent.post(`listen://${from}`);
  expect(portInUse).toMatchObject({ status: 412, text: expect.stringContaining(from) });
  expect(await agent.json('/pipeline/2')).toMatchObject({ Status: 'failed', Errors: 'exit status 1' });
  await eventually(() => agent.output(1)).toContain(to);
  await eventually(() => existsSync(file) && readFileSync(file, 'utf8')).toBe(csv);
  expect(await agent.json('/running')).toEqual([0, 1]);
  expect((await agent.json('/pipeline/1', { method: 'DELETE' })).Status).toBe('killed');
});

test('after a crash, it knows its pipelines and ends the survivors', async () => {
  const [port, state] = [await freePort(), scratchFolder()];
  const PATH = dirname(program()) + delimiter + process.env.PATH;
  const env = { ...process.env, PATH, XDG_STATE_HOME: state };
  const first = await runAgent(port, ['-tag', 'slots=6', '-tag', '__proto__=a=b'], env);
  expect((await first.ask('/info')).text).toContain('"Tags":{"slots":"6","__proto__":"a=b"}');
  const survivors = [await first.startWaiting('wait'), await first.startWaiting('wrapper')];
  const casualty = await first.startWaiting('wait');
  await first.post('done');
  await first.stop('SIGKILL');
  process.kill(casualty, 'SIGKILL');
  expect(survivors.map(birthOf)).not.toContain(undefined);
  expect(existsSync(join(state, 'bitflow-process-agent', String(port), 'agent-tables'))).toBe(true);

  const second = await runAgent(port, [], env);
  const statuses = () =>
    Promise.all([0, 1, 2, 3].map(async (id) => (await second.json(`/pipeline/${id}`)).Status));
  await eventually(statuses).toEqual(['killed', 'killed', 'failed', 'finished']);
  await eventually(() => survivors.map(birthOf)).toEqual([undefined, undefined]);
  expect((await second.json('/pipeline/0')).Errors).toBe('ended because the agent restarted');
  expect(await second.output(3)).toBe('[done]');

  const last = await second.startWaiting('wait');
  expect(await second.json('/running')).toEqual([4]);
  expect(await second.stop()).toBe(0);
  expect(birthOf(last)).toBeUndefined();
});

test.each([
  [['-e', 'no-such-program'], 'cannot get the capabilities of no-such-program: there is no such program'],
  [['-tag', 'slots'], '-tag must be KEY=VALUE'],
])('with %j it exits with the cause', async (flags, cause) => {
  const run = promisify(execFile)(process.execPath, [AGENT, '-h', '127.0.0.1:0', ...flags]);
  await expect(run).rejects.toMatchObject({ code: 1, stderr: expect.stringContaining(cause) });
});
