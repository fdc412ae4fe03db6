import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { MINUTE, SECOND } from '../../../pipeline/model/duration.js';
import { VirtualClock } from '../../../pipeline/virtual-clock.js';
import { scratchFolder } from '../../support/scratch.js';
import { TestServer } from '../../support/server.js';
import { load, until } from './support.js';

const example = (file: string) => readFileSync(`examples/${file}`, 'utf8');
const socketConfig = (path: string) => `[udf.functions.peak]\nsocket = "${path}"\ntimeout = "1h"`;

async function served(server: TestServer, path: string) {
  const { series } = await server.get(`tasks/t/${path}`);
  return series?.map(({ values }: { values: unknown[][] }) => values[0]?.slice(1));
}

const shows = (server: TestServer, ...rows: number[][]) =>
  until(async () => expect(await served(server, 'peaks')).toEqual(rows));

/** Gives a function that ends the agent. */
async function listen(path: string) {
  const agent = spawn(process.execPath, ['examples/udf/peak.mjs', path]);
  const exited = once(agent, 'exit');
  const end = async () => {
    agent.kill();
    await exited;
    rmSync(path, { force: true });
  };
  onTestFinished(end);
  await until(() => expect(existsSync(path)).toBe(true));
  return end;
}

test('the agent keeps its state over a restart of the server, but not once its task is disabled', async () => {
  const config = example('udf/kapacitor.conf');
  const server = await TestServer.start(config);
  await server.define('t', example('udf/peak.tick'));
  await server.write('mem,host=a used=7 1', 'mem,host=b used=1 1', 'mem,host=a used=3 2');
  await shows(server, [7, 3], [1, 1]);
  await server.restart(config);
  await server.write('mem,host=a used=4 3');
  await shows(server, [7, 4], [1, 1]);
  await server.patch('t', { status: 'disabled' });
  await server.patch('t', { status: 'enabled' });
  await server.write('mem,host=a used=2 4');
  await shows(server, [2, 2]);
});

test('the agent works over a socket, and its absence shows on the task until it is back', async () => {
  const path = `${scratchFolder()}/agent.sock`;
  let end = await listen(path);
  const server = await TestServer.start(socketConfig(path));
  const reports = (text: string) =>
    until(async () => expect((await server.get('tasks/t')).error).toContain(text));
  await end();
  await server.define('t', example('udf/peak.tick'));
  await server.write('mem,host=a used=7 1');
  await reports('peak2: @peak cannot be reached');
  end = await listen(path);
  server.clock.advance(SECOND);
  await shows(server, [7, 7]);
  server.clock.advance(MINUTE);
  await server.write('mem,host=a used=3 2');
  await shows(server, [7, 3]);
  await end();
  await reports('@peak closed its connection');
  await listen(path);
  await server.write('mem,host=a used=4 3');
  server.clock.advance(SECOND);
  await shows(server, [7, 4]);
  expect(await server.nodeStats('t', 'peak2')).toMatchObject({ errors: 2, restarts: 2 });
  await server.stop();
});

/** Moves the clock on in steps until the promise has settled. */
async function hurry<Value>(clock: VirtualClock, promise: Promise<Value>) {
  const timer = setInterval(() => clock.advance(10 * SECOND), 2);
  return await promise.finally(() => clearInterval(timer));
}

test('a server that starts waits five minutes for a socket', async () => {
  const path = `${scratchFolder()}/agent.sock`;
  const clock = new VirtualClock();
  await expect(hurry(clock, load(socketConfig(path), clock))).rejects.toThrow('@peak cannot be reached');
  expect(clock.now().seconds).toBeGreaterThan(300);
  const loading = load(socketConfig(path), clock);
  await listen(path);
  expect((await hurry(clock, loading)).functions.map(({ name }) => name)).toEqual(['@peak']);
});

test('the module smooths a stream and sums up windows', async () => {
  const server = await TestServer.start(example('module/kapacitor.conf'));
  await server.define('t', example('module/smooth.tick'));
  await server.write(
    'cpu,host=a idle=80 0',
    'cpu,host=b idle=1 0',
    'cpu,host=a idle=80 25',
    'cpu,host=a idle=40 60',
  );
  expect(await served(server, 'smooth')).toEqual([
    [40, 70],
    [1, 1],
  ]);
  expect(await served(server, 'gaps')).toEqual([[25 * SECOND]]);
});
