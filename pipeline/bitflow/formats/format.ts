import type { Buffer } from 'node:buffer';
import { DEFAULT_LIMITS } from '../../limits.js';
import type { Header, Sample } from '../sample.js';
import type { ByteWriter } from './byte-writer.js';

/** In bytes. It bounds what a sender can make a reader hold. */
export const LONGEST_RECORD = DEFAULT_LIMITS.lineLength;

export const LINE_PROTOCOL_HINT =
  'line protocol is read only from an endpoint that names it, as lp://FILE does';

/** Turns bytes into samples. Errors name the line or the offset. */
export interface Decoder {
  /** Only once `next` has given all that it can. */
  push(chunk: Buffer): void;
  /** No more bytes will come. Call `next` for what is left. */
  end(): void;
  /** Undefined if it needs more bytes. */
  next(): Sample | undefined;
}

export interface Writer {
  header?(header: Header, output: ByteWriter): void;
  sample(sample: Sample, output: ByteWriter): void;
}

export function checkNames({ names }: Header): void {
  const bad = names.find((name) => name === '' || /[,\n]/.test(name));
  if (bad === undefined) return;
  throw new Error(`the metric name ${JSON.stringify(bad)} is empty, or has a comma or a line feed`);
}
