// Keeps data of the present format for the tests: with a checkpoint, and a journal that a kill ended.
// Usage: write-fixture.js [cluster]. A cluster's data is the folder of a NATS server.
import { cpSync, existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { FORMAT_VERSION } from '../store/data-folder.js';
import { CLUSTER_FORMAT } from '../store/nats/commit-log.js';
import { Daemon, PROJECT_ROOT } from './daemon.js';
import { NatsServers } from './nats.js';

const isOfCluster = process.argv[2] === 'cluster';
const name = isOfCluster ? `cluster-${CLUSTER_FORMAT}` : String(FORMAT_VERSION);
const target = join(PROJECT_ROOT, 'test/store/formats', name);
if (existsSync(target)) throw new Error(`${target} is there already, and must stay as users have it`);

const CONFIG = 'hostname = "fixture"\n[auth]\nenabled = true\n[journal]\ncheckpoint-interval = "1000h"';
const from = (measurement: string): string => `stream|from().measurement('${measurement}').groupBy('host')`;
const SCRIPTS = {
  window: `${from('a')}|window().period(10s).every(10s).align()|sum('v')`,
  counted: `${from('a')}|window().periodCount(4).everyCount(4)|sum('v')`,
  join: `var b = ${from('b')}\n${from('a')}|join(b).as('a', 'b')|eval(lambda: "a.v" + "b.v").as('v')`,
  union: `var b = ${from('b')}\n${from('a')}|union(b)|cumulativeSum('v')`,
  lambda: `${from('a')}|stateCount(lambda: TRUE)|eval(lambda: count() + "state_count").as('v')`,
  running: `${from('a')}|barrier().idle(1000w)|derivative('v')|movingAverage('v', 3)`,
};

const nats = isOfCluster ? await NatsServers.start({ count: 1 }) : undefined;
const daemon = await Daemon.start({ config: `${CONFIG}\n${nats?.section('fixture', 'name = "a"') ?? ''}` });

async function send(method: string, path: string, body: unknown): Promise<void> {
  const text = typeof body === 'string' ? body : JSON.stringify(body);
  const answer = await fetch(`${daemon.url}/kapacitor/v1/${path}`, { method, body: text });
  if (!answer.ok) throw new Error(`${path}: ${await answer.text()}`);
}

const write = (lines: string): Promise<void> => send('POST', 'write?db=db&rp=autogen&precision=s', lines);
const enabled = { status: 'enabled', dbrps: [{ db: 'db', rp: 'autogen' }] };

try {
  for (const [id, script] of Object.entries(SCRIPTS))
    await send('POST', 'tasks', { ...enabled, id, script: `${script}|httpOut('out')` });
  const script = `var limit float\n${from('a')}|alert().id('a').crit(lambda: "v" > limit).stateChangesOnly().topic('t')`;
  await send('POST', 'templates', { id: 'high', script });
  const vars = { limit: { type: 'float', value: 1.5 } };
  await send('POST', 'tasks', { ...enabled, id: 'pager', 'template-id': 'high', vars });
  await send('POST', 'users', { name: 'ops', password: 'fixture', type: 'admin' });
  await send('POST', 'config/smtp/', { set: { port: 2525 } });
  await send('POST', 'alerts/topics/t/handlers', {
    id: 'onward',
    kind: 'publish',
    options: { topics: ['all'] },
  });
  await send('POST', 'alerts/silences', { matchers: { id: 'other' }, comment: 'kept', duration: '5000w' });
  await write('a,host=x v=1 1\na,host=x v=2 2');
  await daemon.restart();
  await send('PATCH', 'tasks/window', { script: `${from('a')}|httpOut('edited')` });
  await send('POST', 'tasks', {
    ...enabled,
    id: 'late',
    script: `${from('a')}|cumulativeSum('v')|httpOut('out')`,
  });
  await write('a,host=x v=4 3');
  await sleep(100);
  await daemon.process.stop('SIGKILL');
  const isLeftOut = (path: string): boolean => ['LOCK', 'LOG', 'LOG.old', 'replay'].includes(basename(path));
  await nats?.servers[0]?.process?.stop();
  cpSync(nats?.servers[0]?.folder ?? join(daemon.folder, 'data'), target, {
    recursive: true,
    filter: (path) => !isLeftOut(path),
  });
} finally {
  await daemon.remove();
  await nats?.remove();
}
