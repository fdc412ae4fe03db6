import { randomBytes } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { Readable } from 'node:stream';
import { expect, test } from 'vitest';
import { readBytes } from '../../../api/rest/input.js';

const CHUNK = 50_000;

function requestWith(body: Buffer, isLengthDeclared: boolean) {
  const chunks = Array.from({ length: Math.ceil(body.length / CHUNK) }, (_, index) =>
    body.subarray(index * CHUNK, (index + 1) * CHUNK),
  );
  const headers = isLengthDeclared ? { 'content-length': String(body.length) } : {};
  return Object.assign(Readable.from(chunks), { headers }) as IncomingMessage;
}

test.each([0, 1, CHUNK + 1, 7_000_001])('a body of %i bytes arrives whole, up to the limit', async (size) => {
  const body = randomBytes(size);
  for (const isLengthDeclared of [true, false]) {
    expect((await readBytes(requestWith(body, isLengthDeclared), size)).equals(body)).toBe(true);
    if (size > 0)
      await expect(readBytes(requestWith(body, isLengthDeclared), size - 1)).rejects.toThrow(
        'larger than the limit',
      );
  }
});
