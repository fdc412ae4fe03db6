#!/usr/bin/env node
import { WallClock } from '../server/wall-clock.js';
import { main } from './bitflow/main.js';

const SIGNALS = ['SIGINT', 'SIGTERM'];
const stopper = new AbortController();

/** The first signal stops the sources and flushes. A second one ends the process at once. */
function stop(): void {
  for (const signal of SIGNALS) process.off(signal, stop);
  stopper.abort();
}

for (const signal of SIGNALS) process.on(signal, stop);
// A run learns of failures from its writes, and a reader of the capabilities may leave early.
process.stdout.on('error', () => {});

const code = await main(process.argv.slice(2), {
  terminal: process,
  clock: new WallClock(),
  signal: stopper.signal,
});
// A plug-in's timer must not keep the process, and what was printed must be out first.
process.stdout.write('', () => process.stderr.write('', () => process.exit(code)));
