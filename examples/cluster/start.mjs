// Runs the three NATS servers and two members that this folder configures, and a pager that prints alerts.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

const NATS_SERVERS = ['nats-1', 'nats-2', 'nats-3'];
const MEMBERS = ['member-a', 'member-b'];
const SHIFT = Number(process.env.PORT_SHIFT ?? 0);
const [PORT_A, PORT_B, PAGER_PORT] = [9092, 9093, 9094].map((port) => port + SHIFT);
const PORTS = /(?<=127\.0\.0\.1:)\d+/g;

const fromHere = (path) => fileURLToPath(new URL(path, import.meta.url));
const KAPACITORD = fromHere('../../dist/cli/kapacitord.js');
const folder = mkdtempSync(join(tmpdir(), 'farad-cluster-'));
const running = new Map();
let isStopping = false;

function findNats() {
  // Debian installs it in /usr/sbin, which is not on a user's PATH.
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin'];
  const path = folders.map((each) => join(each, 'nats-server')).find(existsSync);
  if (path) return path;
  throw new Error('nats-server is not on the PATH or in /usr/sbin. On Debian: apt-get install nats-server');
}

/** Gives the ports that the copy names. */
function copyConfig(name) {
  const config = readFileSync(fromHere(`${name}.conf`), 'utf8').replace(
    PORTS,
    (port) => Number(port) + SHIFT,
  );
  writeFileSync(join(folder, `${name}.conf`), config);
  return config.match(PORTS).map(Number);
}

async function checkFree(port) {
  const probe = createServer().listen(port, '127.0.0.1');
  await once(probe, 'listening').catch(({ code }) => {
    throw new Error(`Port ${port} is taken (${code}). Free it, or move all ports, as with PORT_SHIFT=10000.`);
  });
  await once(probe.close(), 'close');
}

/** Resolves once the server's log says that it is ready. */
async function start(name, [program, ...args], readyText) {
  if (isStopping) return;
  const logFile = join(folder, `${name}.log`);
  const log = openSync(logFile, 'a');
  const child = spawn(program, [...args, `${name}.conf`], { cwd: folder, stdio: ['ignore', log, log] });
  await once(child, 'spawn');
  running.set(name, child);
  child.on('exit', () => running.delete(name));
  while (!readFileSync(logFile, 'utf8').includes(readyText)) {
    if (!running.has(name)) throw new Error(`${name} did not start:\n${readFileSync(logFile, 'utf8')}`);
    await sleep(100);
  }
  child.on('exit', () => isStopping || console.log(`${name} has ended.`));
}

async function printAlert(request, response) {
  try {
    const { level, message } = JSON.parse(await text(request));
    console.log(`Pager: ${level} ${message}`);
    response.end();
  } catch {
    response.writeHead(400).end('This pager takes alerts as JSON.\n');
  }
}

function printNextSteps() {
  console.log(`The cluster is up. Its data and logs are in ${folder}
Its console is at http://127.0.0.1:${PORT_A}/#/cluster and http://127.0.0.1:${PORT_B}/#/cluster

In another terminal, define a task and see who runs it:
  alias kapacitor='node "${fromHere('../../dist/cli/kapacitor.js')}"'
  export KAPACITOR_URL=http://127.0.0.1:${PORT_A}
  kapacitor define cpu_high -tick "${fromHere('../tasks/cpu_high.tick')}"
  kapacitor enable cpu_high
  kapacitor cluster

Write a point, and another after more than ten seconds. The alert shows here:
  curl "$KAPACITOR_URL/write?db=telegraf&rp=autogen" -d 'cpu,cpu=cpu-total,host=web-1 usage_idle=2'

Kill the task's owner, and ask the other member what became of the task.
If a owns it:
  kill -9 ${running.get('member-a')?.pid}; kapacitor -url http://127.0.0.1:${PORT_B} cluster
If b owns it:
  kill -9 ${running.get('member-b')?.pid}; kapacitor -url http://127.0.0.1:${PORT_A} cluster

Ctrl-C stops everything and removes the data.`);
}

/** The data is thrown away, so nothing needs a gentle end. */
async function stop(exitCode) {
  if (isStopping) return;
  isStopping = true;
  await Promise.all([...running.values()].map((child) => child.kill('SIGKILL') && once(child, 'exit')));
  rmSync(folder, { recursive: true, force: true });
  process.exit(exitCode);
}

for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => stop(0));
process.stdout.on('error', () => stop(1));
try {
  if (!existsSync(KAPACITORD)) throw new Error('Farad is not built. Run npm install first.');
  if (!Number.isInteger(SHIFT) || SHIFT < 0 || SHIFT > 50_000)
    throw new Error('PORT_SHIFT must be a whole number from 0 to 50000.');
  const nats = findNats();
  for (const port of new Set([...MEMBERS, ...NATS_SERVERS].flatMap(copyConfig))) await checkFree(port);
  console.log('Starting three NATS servers and two members…');
  await once(createServer(printAlert).listen(PAGER_PORT, '127.0.0.1'), 'listening');
  for (const name of NATS_SERVERS) await start(name, [nats, '-c'], 'Server is ready');
  for (const name of MEMBERS) await start(name, [process.execPath, KAPACITORD, '-config'], 'msg=listening');
  printNextSteps();
} catch (error) {
  if (!isStopping) console.error(error.message);
  await stop(1);
}
