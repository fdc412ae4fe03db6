import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { messageOf } from '../../pipeline/errors.js';
import { loggingSection, logLevelNamed } from '../../server/config/sections/logging.js';
import { topLevel } from '../../server/config/sections/top-level.js';
import { Log } from '../../server/log.js';
import { FARAD_VERSION } from '../../server/version.js';
import { WallClock } from '../../server/wall-clock.js';
import { keepRoomInHeap } from './heap-room.js';
import { open } from './open.js';
import { type ConfigFlags, configFrom } from './settings.js';

const SLOW_START_MS = 2000;
const LONGEST_SHUTDOWN_MS = 30_000;

/** Runs the server until a signal stops it. */
export async function run(flags: ConfigFlags & { readonly pidfile?: string }): Promise<void> {
  const { config, warnings } = configFrom(flags);
  const logging = config.get(loggingSection);
  const log = Log.open(logging.file, logLevelNamed(logging.level) ?? 'info');
  const stopSignal = nextStopSignal();
  keepRoomInHeap();

  // Nothing is logged until the start has succeeded or turned out slow, so that a failure is one line.
  log.hold();
  setTimeout(() => log.release(), SLOW_START_MS).unref();
  for (const warning of warnings) log.write('warn', warning, { service: 'config' });
  const server = await open(config, log, new WallClock());
  process.on('SIGHUP', () => {
    log.write('info', 'reading the load folder and the sideload sources again');
    server.reload().catch((error) => log.write('error', 'cannot reload', { err: messageOf(error) }));
  });
  try {
    const api = await server.serve();
    if (flags.pidfile) writePidFile(flags.pidfile);
    log.release();
    log.write('info', 'listening', {
      service: 'http',
      addr: api.address,
      version: FARAD_VERSION,
      data_dir: config.get(topLevel).data_dir,
    });
    try {
      log.write('info', 'shutting down', {
        signal: await Promise.race([stopSignal, server.failure ?? stopSignal]),
      });
    } finally {
      await api.close();
    }
  } finally {
    await server.close();
  }
  log.write('info', 'stopped');
  await log.flush();
}

/** A second signal, or a shutdown that takes too long, ends the process at once. */
function nextStopSignal(): Promise<string> {
  let isStopping = false;
  return new Promise((resolve) => {
    const onSignal = (signal: string): void => {
      if (isStopping) process.exit(1);
      isStopping = true;
      setTimeout(() => process.exit(1), LONGEST_SHUTDOWN_MS);
      resolve(signal);
    };
    process.on('SIGTERM', onSignal).on('SIGINT', onSignal);
  });
}

function writePidFile(file: string): void {
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, String(process.pid));
  } catch (error) {
    throw new Error(`cannot write the pid file: ${messageOf(error)}`);
  }
  process.on('exit', () => rmSync(file, { force: true }));
}
