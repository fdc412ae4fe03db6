// Kills the real process, and compares what a receiver gets with what it gets from an unbroken run.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { watch } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { KAPACITORD } from '../../../tools/daemon.js';
import { Client } from '../../support/client.js';
import { scratchDaemon, scratchSink } from '../../support/scratch.js';
import { bodyAt, defineStatefulTasks, delivered, expectSameAlerts, random } from './stateful-run.js';

const KILLS = Number(process.env.FARAD_KILLS ?? 9);
const SECONDS_PER_KILL = 12;
const MOMENTS = ['write', 'checkpoint', 'recovery'];
const CONFIG = '[journal]\ncheckpoint-interval = "1000h"';

const bodies = Array.from({ length: (KILLS + 1) * SECONDS_PER_KILL }, (_, second) => bodyAt(second));

async function startTasks() {
  const [daemon, sink] = await Promise.all([scratchDaemon({ config: CONFIG }), scratchSink()]);
  const client = new Client(daemon.url);
  await defineStatefulTasks(client, sink);
  return { daemon, client, sink };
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
  const [unbroken, { daemon, client, sink }] = await Promise.all([startTasks(), startTasks()]);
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

  const [expected, got] = await Promise.all([
    delivered(unbroken.client, unbroken.sink),
    delivered(client, sink),
  ]);
  expectSameAlerts(got, expected, 2 * KILLS);
});
