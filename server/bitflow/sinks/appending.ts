import { appendFileSync, closeSync, mkdirSync, openSync, readSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { BINARY_MARK } from '../../../pipeline/bitflow/formats/binary.js';
import type { Format } from '../../../pipeline/bitflow/script/endpoint.js';
import { LINE_FEED } from '../../../pipeline/line-protocol/bytes.js';
import { utf16Kind } from '../../../pipeline/text/encoding.js';

const TELLING_BYTES = 4096;

/** Refuses a file of another format, and ends a last line that is still open. */
export function prepareToAppend(path: string, format: Format): void {
  mkdirSync(dirname(path), { recursive: true });
  const size = statSync(path, { throwIfNoEntry: false })?.size;
  if (!size) return;
  const found = formatOf(readPart(path, 0, TELLING_BYTES));
  if (found && found !== format) throw mixedFormats(path, format, found);
  if (format !== 'bin' && readPart(path, size - 1, 1)[0] !== LINE_FEED) appendFileSync(path, '\n');
}

export function mixedFormats(path: string, format: Format, found: string): Error {
  return new Error(`cannot append ${format} to ${path}, which holds ${found}`);
}

/** Undefined for mere blanks. */
function formatOf(head: Buffer): string | undefined {
  if (utf16Kind(head)) return 'UTF-16 text';
  const text = head.toString().trimStart();
  if (text === '') return undefined;
  if (text.startsWith(`${BINARY_MARK}\n`)) return 'bin';
  if (/^"?time"?(?:[,;\t](?![^,\n]*=)|\r?\n|$)/.test(text)) return 'csv';
  if (/^(?:=+ )?\d{4}-\d\d-\d\d \d\d:[\d:.]+ \(/.test(text)) return 'text';
  return /^(?:#|.*=)/.test(text) ? 'lp' : 'something else';
}

function readPart(path: string, start: number, length: number): Buffer {
  const bytes = Buffer.alloc(length);
  const descriptor = openSync(path, 'r');
  try {
    return bytes.subarray(0, readSync(descriptor, bytes, 0, length, start));
  } finally {
    closeSync(descriptor);
  }
}
