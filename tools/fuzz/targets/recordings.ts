// A seed is either a whole file or, since few changes get past a checksum, the text to pack into one.
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { ZipFile } from 'yazl';
import { openFootage } from '../../../store/recordings/folder.js';
import type { FootageType } from '../../../store/recordings/footage.js';
import { isPlainError, type Target } from '../target.js';

function recording(type: FootageType, text: string, pack: (text: Buffer) => Promise<Buffer>): Target {
  const packed = pack(Buffer.from(text));
  return {
    name: `${type}-recording`,
    seeds: async () => [Buffer.from(text), await packed],
    async run(input) {
      const isPacked = input[0] === (await packed)[0];
      await readThrough(isPacked ? input : await pack(input), type);
    },
    // A fault within a line is thrown again with its place, so only its words tell what it was.
    isRefusal: (error) =>
      isPlainError(error) && !/Cannot read prop|is not a function|call stack/.test(String(error)),
  };
}

async function readThrough(bytes: Buffer, type: FootageType): Promise<void> {
  const folder = await mkdtemp(join(tmpdir(), 'farad-fuzz-'));
  try {
    await writeFile(join(folder, 'recording'), bytes);
    const footage = await openFootage(join(folder, 'recording'), type);
    try {
      const parts = footage.type === 'stream' ? [footage.points] : footage.queries;
      for (const part of parts) await Readable.from(part).toArray();
    } finally {
      footage.close?.();
    }
  } finally {
    await rm(folder, { recursive: true });
  }
}

export const streamRecording = recording(
  'stream',
  'db\nrp\ncpu,host=a v=1.5,s="x\ny\\"" 1700000000000000000\nother\n\nm n=7i 2\n',
  async (text) => gzipSync(text),
);

export const batchRecording = recording(
  'batch',
  '{"name":"cpu","tmax":"2023-11-14T22:13:20.5Z","byname":true,"tags":{"h":"a"},"points":[{"fields":{"v":1.5,"s":"x","n":null},"tags":{"h":"b"},"time":"2023-11-14T22:13:20+01:00"}]}\n',
  (text) => {
    const zip = new ZipFile();
    zip.addBuffer(text, '0', { mtime: new Date(2020, 0), forceDosTimestamp: true });
    zip.end();
    return buffer(zip.outputStream);
  },
);
