import { createReadStream, statSync } from 'node:fs';
import { Readable } from 'node:stream';
import type { Inlet } from '../../../pipeline/bitflow/run/world.js';
import type { Endpoint } from '../../../pipeline/bitflow/script/endpoint.js';
import type { RunContext } from '../options.js';
import { untilAborted } from '../waits.js';
import { InputError, pump } from './pump.js';
import { readFromPeer, readFromSenders } from './tcp.js';

/** Resolves once the source has ended or is stopped. The endpoints share one transport. */
export async function readSource(
  endpoints: readonly Endpoint[],
  inlet: Inlet,
  run: RunContext,
): Promise<void> {
  const [first] = endpoints;
  if (!first) await readGivenSamples(inlet, run);
  else if (first.transport === 'file') await readFiles(endpoints, inlet, run);
  else if (first.transport === 'listen') await readFromSenders(first, inlet, run);
  else if (first.transport === 'tcp')
    await Promise.all(endpoints.map((each) => readFromPeer(each, inlet, run)));
  else if (first.transport === 'std') {
    await pump({ stream: run.options.terminal.stdin, name: 'stdin', format: first.format }, inlet, run);
  }
}

async function readFiles(endpoints: readonly Endpoint[], inlet: Inlet, run: RunContext): Promise<void> {
  const { filesRobust, filesKeepAlive, log } = run.options;
  for (const { target, format } of endpoints) {
    if (run.stopping.aborted) return;
    log('debug', 'reading', { file: target });
    try {
      await pump({ stream: openFile(target, run), name: target, format }, inlet, run);
    } catch (error) {
      if (!filesRobust || !(error instanceof InputError)) throw error;
      log('warn', 'the rest of a file is skipped', { file: target, err: error.message });
    }
  }
  if (filesKeepAlive) await untilAborted(run.stopping);
}

/** A pipeline that appends to its own input must not read what it has added. */
function openFile(path: string, { options }: RunContext): Readable {
  const found = options.filesAppend ? statSync(path, { throwIfNoEntry: false }) : undefined;
  if (!found?.isFile()) return createReadStream(path);
  return found.size === 0 ? Readable.from([]) : createReadStream(path, { end: found.size - 1 });
}

async function readGivenSamples(inlet: Inlet, { options, stopping }: RunContext): Promise<void> {
  const send = inlet.open();
  for await (const sample of options.samples ?? []) {
    await send(sample);
    if (stopping.aborted) return;
  }
}
