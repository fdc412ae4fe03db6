// What the text protocols share.

import type { Socket } from 'node:net';
import { PointError } from '../../pipeline/errors.js';
import { Time } from '../../pipeline/model/time.js';
import { decodeBytes, toUtf8, utf16Kind } from '../../pipeline/text/encoding.js';
import { lookAlikeHint } from '../../pipeline/text/look-alikes.js';
import type { Feed } from './feed.js';

const LONGEST_LINE = 16_384;
const QUOTED_CHARACTERS = 200;
/** Nanoseconds since 1970 must fit 64 bits. */
const LATEST_SECOND = 9_223_372_035;
const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const BEYOND_ASCII = /[\x80-\xFF]/;

type Transcoder = (chunk: Buffer) => Buffer;

/** Gets a line's words. There is at least one. */
type LineHandler = (words: string[]) => void;

/** Reads a connection to its end, no faster than the feed empties. */
export function readLines(socket: Socket, feed: Feed, handle: LineHandler): void {
  let unfinished = '';
  let transcode: Transcoder | undefined;
  socket.on('data', (chunk: Buffer) => {
    feed.received(chunk.length);
    transcode ??= transcoderFor(chunk);
    const text = transcode(chunk).toString('latin1');
    const end = text.lastIndexOf('\n') + 1;
    if (end > 0) splitLines(unfinished + text.slice(0, end), feed, handle);
    // Of a line that is too long, just enough is kept to refuse it when it ends.
    unfinished = ((end > 0 ? '' : unfinished) + text.slice(end)).slice(0, LONGEST_LINE + 1);
    socket.pause();
    void feed.room().then(() => socket.resume());
  });
  socket.on('end', () => splitLines(unfinished, feed, handle));
  socket.resume();
}

export function readDatagram(datagram: Buffer, feed: Feed, handle: LineHandler): void {
  splitLines(toUtf8(datagram).toString('latin1'), feed, handle);
}

/** A connection's first bytes tell whether it speaks UTF-16. */
function transcoderFor(first: Buffer): Transcoder {
  const kind = utf16Kind(first);
  if (!kind) return (chunk) => chunk;
  const decoder = new TextDecoder(kind);
  return (chunk) => Buffer.from(decoder.decode(chunk, { stream: true }));
}

/** `bytes` has a character for each byte, since only a whole line can be decoded. */
function splitLines(bytes: string, feed: Feed, handle: LineHandler): void {
  for (const line of bytes.split('\n')) {
    const trimmed = (BEYOND_ASCII.test(line) ? decodeBytes(Buffer.from(line, 'latin1')) : line).trim();
    if (line.length > LONGEST_LINE) feed.badInput(`a line is longer than ${LONGEST_LINE} characters`);
    else if (trimmed) handle(trimmed.split(/\s+/));
  }
}

export function badText(expected: string, found: string): PointError {
  const quoted = JSON.stringify(found.slice(0, QUOTED_CHARACTERS));
  return new PointError(`expected ${expected}, not ${quoted}${lookAlikeHint(found)}`);
}

/** Throws `PointError` for anything but a finite decimal number. */
export function readNumber(text: string): number {
  const value = DECIMAL.test(text) ? Number(text) : Number.NaN;
  if (!Number.isFinite(value)) throw badText('a number', text);
  return value;
}

/** To the microsecond, which is as much as a float of today's seconds holds. Throws `PointError`. */
export function timeOfSeconds(seconds: number): Time {
  if (Math.abs(seconds) > LATEST_SECOND) throw new PointError(`the time ${seconds} is out of range`);
  const whole = Math.floor(seconds);
  return new Time(whole, 0).plus(Math.round((seconds - whole) * 1e6) * 1000);
}
