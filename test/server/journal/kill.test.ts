// Kills the real process, and compares what a receiver gets with what it gets from an unbroken run.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { watch } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { KAPACITORD } from '../../../tools/daemon.js';
import type { Sink } from '../../../tools/sink.js';
import { Client } from '../../support/client.js';
import { scratchDaemon, scratchSink } from '../../support/scratch.js';
import { OTHER_SCRIPTS, STATEFUL_CHAINS } from './stateful-scripts.js';

const KILLS = Number(process.env.FARAD_KILLS ?? 9);
const SECONDS_PER_KILL = 12;
const MOMENTS = ['write', 'checkpoint', 'recovery'];
const CONFIG = '[journal]\ncheckpoint-interval = "1000h"';

const shares = fc.sample(fc.noBias(fc.nat(9999)), 20_000);
let drawn = 0;
/** From 0 to 1. */
const random = () => shares[drawn++ % shares.length] / 10_000;

/** One for each second. Some points of `mem` are missing, and some are late. */
const bodies = Array.from({ length: (KILLS + 1) * SECONDS_PER_KILL }, (_, second) => {
  const line = (name, host, time) => `${name},dc=x,host=${host} v=${Math.floor(random() * 100)} ${time}`;
  const cpu = ['a', 'b'].map((host) => line('cpu', host, second));
  const mem = ['a', 'b']
    .filter(() => random() < 0.8)
    .map((host) => line('mem', host, second - (random() < 0.1 ? 2 : 0)));
  return [...cpu, ...mem].join('\n');
});

async function startTasks() {
  const [daemon, sink] = await Promise.all([scratchDaemon({ config: CONFIG }), scratchSink()]);
  const client = new Client(daemon.url);
  const post = `.message('{{ json .Fields }}').details('').post('${sink.url}')`;
  for (const [id, chain] of Object.entries(STATEFUL_CHAINS)) {
    const dbrps = [{ db: id === 'looped' ? 'loop' : 'db', rp: 'autogen' }];
    await client.define(id, `${chain}|alert().id('${id} {{ .Group }}').crit(lambda: TRUE)${post}`, { dbrps });
  }
  for (const [id, script] of Object.entries(OTHER_SCRIPTS)) await client.define(id, script(post));
  async function delivered() {
    const queued = async () => (await client.get('alerts/queues')).queues.filter(({ queued }) => queued > 0);
    await vi.waitFor(async () => expect(await queued()).toEqual([]), { timeout: 60_000 });
    return { ...byAlert(sink), served: await client.get('tasks/looped/out') };
  }
  return { daemon, client, delivered };
}

/** Each alert's events in order, without a delivery that repeats the one before, and how many did. */
function byAlert({ received }: Sink) {
  const events: Record<string, string[]> = {};
  const repeats: Record<string, number> = {};
  for (const { body } of received) {
    const { id } = JSON.parse(body);
    events[id] ??= [];
    if (events[id].at(-1) === body) repeats[id] = (repeats[id] ?? 0) + 1;
    else events[id].push(body);
  }
  return { events, repeats };
}

/** Starts the server, and kills it up to `withinMs` after it has first changed a file in a folder of its own. */
async function killOnChange(home: string, folder: string, withinMs: number) {
  const watcher = watch(`${home}/data/farad/${folder}`);
  const env = { ...process.env, KAPACITOR_JOURNAL_CHECKPOINT_INTERVAL: '1ms' };
  const child = spawn(KAPACITORD[0], [KAPACITORD[1], '-config', `${home}/kapacitor.conf`], {
    env,
    stdio: 'ignore',
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  const closed = once(child, 'close');
  await once(watcher, 'change');
  watcher.close();
  await sleep(random() * withinMs);
  child.kill('SIGKILL');
  await closed;
}

test('a run that is killed during writes, checkpoints and recoveries raises the alerts of one that is not', {
  timeout: 60_000 + KILLS * 15_000,
}, async () => {
  const [unbroken, { daemon, client, delivered }] = await Promise.all([startTasks(), startTasks()]);
  for (const body of bodies) await unbroken.client.write(body);

  let next = 0;
  async function writeUpTo(end: number) {
    for (; next < end; next++) await client.write(bodies[next]);
  }
  for (let kill = 0; kill < KILLS; kill++) {
    await writeUpTo(kill * SECONDS_PER_KILL + random() * SECONDS_PER_KILL);
    // As Telegraf does, it sends again the write that gets no answer.
    const writing = writeUpTo(next + 4).catch((error) => expect(error).toBeInstanceOf(TypeError));
    await sleep(random() * 15);
    await Promise.all([daemon.process.stop('SIGKILL'), writing]);
    const moment = MOMENTS[kill % MOMENTS.length];
    if (moment === 'checkpoint') await killOnChange(daemon.folder, 'checkpoints', 30);
    if (moment === 'recovery') await killOnChange(daemon.folder, 'tables', 400);
    await daemon.startAgain();
  }
  await writeUpTo(bodies.length);

  const [expected, got] = await Promise.all([unbroken.delivered(), delivered()]);
  const tasksThatAlerted = new Set(Object.keys(expected.events).map((id) => id.split(' ')[0]));
  expect([...tasksThatAlerted].sort()).toEqual(
    [...Object.keys(STATEFUL_CHAINS), 'flapping', 'inhibited'].sort(),
  );
  expect(got.events).toEqual(expected.events);
  expect(got.served).toEqual(expected.served);
  // Each kill can catch one delivery of an alert in flight.
  for (const [id, count] of Object.entries(got.repeats))
    expect(count - (expected.repeats[id] ?? 0), id).toBeLessThanOrEqual(2 * KILLS);
});
