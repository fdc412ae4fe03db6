import { addAbortSignal, type Readable } from 'node:stream';
import { createDecoder } from '../../../pipeline/bitflow/formats/formats.js';
import type { Inlet } from '../../../pipeline/bitflow/run/world.js';
import { type Sample, seriesOf } from '../../../pipeline/bitflow/sample.js';
import type { Format } from '../../../pipeline/bitflow/script/endpoint.js';
import { messageOf } from '../../../pipeline/errors.js';
import { memoizeRepeating } from '../../../pipeline/memo.js';
import type { Series } from '../../../pipeline/model/series.js';
import type { RunContext } from '../options.js';

/** A file or a connection is unreadable or has bad data, which is no fault of the pipeline. */
export class InputError extends Error {}

export interface Input {
  readonly stream: Readable;
  /** A path or an address. */
  readonly name: string;
  readonly format: Format | undefined;
}

/** Reads a stream to its end, or until the run is stopped, and no faster than the pipeline takes the samples. */
export async function pump({ stream, name, format }: Input, inlet: Inlet, run: RunContext): Promise<void> {
  const { stopping, options } = run;
  const decoder = createDecoder(format, options.clock);
  const marked = marking(options.sourceTag, name);
  const send = inlet.open();
  let isSending = false;
  const sendDecoded = async (): Promise<void> => {
    for (let sample = decoder.next(); sample && !stopping.aborted; sample = decoder.next()) {
      isSending = true;
      const wait = send(marked(sample));
      if (wait) await wait;
      isSending = false;
    }
  };
  try {
    for await (const chunk of addAbortSignal(stopping, stream)) {
      decoder.push(Buffer.isBuffer(chunk) ? chunk : Buffer.from(chunk));
      await sendDecoded();
    }
    decoder.end();
    await sendDecoded();
  } catch (error) {
    if (isSending) throw error;
    if (!stopping.aborted) throw new InputError(`${name}: ${messageOf(error)}`, { cause: error });
  }
}

function marking(key: string | undefined, name: string): (sample: Sample) => Sample {
  if (key === undefined) return (sample) => sample;
  const tagged = memoizeRepeating(({ tags }: Series) => seriesOf(tags.with([[key, name]])));
  return (sample) => sample.withSeries(tagged(sample.series));
}
