// Starts a server with the tasks in examples/tasks, and feeds it metrics in which one host has a bad minute.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { Daemon, PROJECT_ROOT } from './daemon.js';
import { startSink } from './sink.js';

const TASKS = join(PROJECT_ROOT, 'examples/tasks');
const HOSTS = ['web-1', 'web-2', 'web-3'];
const REPORTS = 24;
const SECONDS_BETWEEN_REPORTS = 10;
const INCIDENT = { host: 'web-2', firstReport: 6, lastReport: 13 };

const alertEvent = z.object({ id: z.string(), level: z.string(), message: z.string(), time: z.string() });

function printAlert(body: string): void {
  const { time, level, id, message } = alertEvent.parse(JSON.parse(body));
  console.log(`  ${time.slice(11, 19)}  ${level.padEnd(8)}  ${id.padEnd(12)}  ${message}`);
}

function metrics(report: number, time: number): string[] {
  const inRound = report % REPORTS;
  const isBadTime = inRound >= INCIDENT.firstReport && inRound <= INCIDENT.lastReport;
  return HOSTS.flatMap((host, index) => {
    const isDown = host === INCIDENT.host && isBadTime;
    const wobble = (report * 7 + index * 3) % 5;
    return [
      `cpu,cpu=cpu-total,host=${host} usage_idle=${(isDown ? 1 : 65) + wobble} ${time}`,
      `requests,host=${host} count=${400 + 10 * wobble}i ${time}`,
      `errors,host=${host} count=${(isDown ? 50 : 0) + wobble}i ${time}`,
    ];
  });
}

async function post(url: string, body: string): Promise<void> {
  const answer = await fetch(url, { method: 'POST', body });
  if (!answer.ok) throw new Error(`${url} answered ${answer.status}: ${await answer.text()}`);
}

async function defineTasks(url: string): Promise<void> {
  for (const file of readdirSync(TASKS).filter((name) => name.endsWith('.tick'))) {
    const task = {
      id: basename(file, '.tick'),
      script: readFileSync(join(TASKS, file), 'utf8'),
      status: 'enabled',
    };
    await post(`${url}/kapacitor/v1/tasks`, JSON.stringify(task));
    console.log(`Enabled examples/tasks/${file}`);
  }
}

function writeReport(url: string, report: number, time: number): Promise<void> {
  return post(`${url}/write?db=telegraf&rp=autogen&precision=s`, metrics(report, time).join('\n'));
}

async function feed(url: string): Promise<void> {
  const start = Math.floor(Date.now() / 1000) - REPORTS * SECONDS_BETWEEN_REPORTS;
  for (let report = 0; report < REPORTS; report++) {
    await writeReport(url, report, start + report * SECONDS_BETWEEN_REPORTS);
    await sleep(100);
  }
}

/** Gives the console something to show: the incident comes back at once, and then every four minutes. */
async function feedLive(url: string): Promise<never> {
  for (let report = INCIDENT.firstReport; ; report++) {
    await writeReport(url, report, Math.floor(Date.now() / 1000));
    await sleep(SECONDS_BETWEEN_REPORTS * 1000);
  }
}

const pager = await startSink(({ body }, response) => {
  printAlert(body);
  response.end();
});
const daemon = await Daemon.start({ config: `[[httppost]]\nendpoint = "pager"\nurl = "${pager.url}"` });
for (const signal of ['SIGINT', 'SIGTERM'])
  process.on(signal, () => daemon.remove().then(() => process.exit(0)));

console.log(`Farad is running at ${daemon.url}`);
await defineTasks(daemon.url);
console.log(`\nWriting four minutes of metrics, in which ${INCIDENT.host} gets into trouble:\n`);
await feed(daemon.url);
console.log(`\nThe console: ${daemon.url}/`);
console.log(`Each host's latest CPU usage: ${daemon.url}/kapacitor/v1/tasks/cpu_high/usage`);
console.log('The server runs until you press Ctrl-C.');
if (process.stdout.isTTY) await feedLive(daemon.url);
