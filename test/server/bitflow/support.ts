import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { dirname } from 'node:path';
import { Readable, Writable } from 'node:stream';
import { expect, onTestFinished, vi } from 'vitest';
import { main } from '../../../cli/bitflow/main.js';
import type { Clock } from '../../../pipeline/clock.js';
import { Time } from '../../../pipeline/model/time.js';
import { VirtualClock } from '../../../pipeline/virtual-clock.js';
import { scratchFolder } from '../../support/scratch.js';

export const HOST = '127.0.0.1';

export const eventually = <Result>(check: () => Result) =>
  vi.waitFor(check, { timeout: 20_000, interval: 5 });

/** CSV from lines whose times are seconds, below 60. */
export function csv(...lines: readonly string[]) {
  const dated = (line: string) =>
    line.replace(/^\d+(?=[,.]|$)/, (s) => `1970-01-01 00:00:${s.padStart(2, '0')}`);
  return lines.map((line) => `${dated(line)}\n`).join('');
}

export function undated(text: string) {
  return text
    .split('\n')
    .filter(Boolean)
    .map((line) => line.replace(/^1970-01-01 00:00:0?/, ''));
}

/** Makes a new folder with these files the working one, until the test ends. */
export function workIn(files: Record<string, string | Buffer> = {}) {
  const before = process.cwd();
  process.chdir(scratchFolder());
  onTestFinished(() => process.chdir(before));
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
  }
}

export const linesOf = (path: string) => undated(readFileSync(path, 'utf8'));
export const filesHere = (folder = '.') => readdirSync(folder).sort();

/** A virtual clock that goes to each timer soon after it is set. */
export function hurriedClock(): Clock {
  const clock = new VirtualClock(Time.EPOCH);
  return {
    now: () => clock.now(),
    at(time, callback) {
      setImmediate(() => clock.advanceTo(time.isAfter(clock.now()) ? time : clock.now()));
      return clock.at(time, callback);
    },
  };
}

interface Setup {
  readonly stdin?: string | Readable;
  readonly stdout?: Writable;
  readonly clock?: Clock;
  readonly env?: NodeJS.ProcessEnv;
}

/** Runs `bitflow-pipeline` within this process. */
export function start(
  args: string | string[],
  { stdin = '', stdout, env, clock = hurriedClock() }: Setup = {},
) {
  const printed = { stdout: '', stderr: '' };
  const into = (name: keyof typeof printed) =>
    new Writable({
      write(chunk, _, done) {
        printed[name] += chunk;
        done();
      },
    });
  const terminal = {
    stdin: typeof stdin === 'string' ? Readable.from([Buffer.from(stdin)]) : stdin,
    stdout: stdout ?? into('stdout'),
    stderr: into('stderr'),
    env: { REGION: 'eu', ...env },
  };
  const stopper = new AbortController();
  const done = main([args].flat(), { terminal, clock, signal: stopper.signal }).then((code) => ({
    code,
    ...printed,
  }));
  const stop = () => {
    stopper.abort();
    return done;
  };
  onTestFinished(async () => void (await stop()));
  const port = () =>
    eventually(() => {
      expect(printed.stderr).toContain('msg=listening');
      return Number(/bind=\S+:(\d+)/.exec(printed.stderr)?.[1]);
    });
  return { printed, done, stop, port };
}

export const run = (args: string | string[], setup?: Setup) => start(args, setup).done;

/** What some steps make of some lines. */
export async function through(steps: string, lines: readonly string[]) {
  const { code, stdout, stderr } = await run(`- -> ${steps} -> csv://-`, { stdin: csv(...lines) });
  if (code !== 0) throw new Error(stderr);
  return undated(stdout);
}

/** Listens on loopback, and gathers what each connection sends. */
export async function peer(greet: (socket: Socket) => void = () => {}, port = 0) {
  const received: string[] = [];
  const sockets: Socket[] = [];
  const server = createServer((socket) => {
    const index = received.push('') - 1;
    sockets.push(socket.on('error', () => {}));
    socket.on('data', (chunk) => {
      received[index] += chunk.toString('latin1');
    });
    greet(socket);
  });
  await once(server.listen(port, HOST), 'listening');
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return { address: `${HOST}:${(server.address() as AddressInfo).port}`, received, sockets };
}

export async function client(port: number) {
  const socket = connect(port, HOST).on('error', () => {});
  const state = { socket, received: '', closed: new Promise((resolve) => socket.on('close', resolve)) };
  socket.on('data', (chunk) => {
    state.received += chunk;
  });
  onTestFinished(() => void socket.destroy());
  await once(socket, 'connect');
  return state;
}
