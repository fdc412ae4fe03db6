// A .brpl file is a zip with the entries 0, 1, .., one for each query, each with a line of JSON a batch.
// As in Kapacitor, they count from the script's last query.
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import { crc32 } from 'node:zlib';
import type { Entry, Options, ZipFile } from 'yauzl';
import { messageOf } from '../../pipeline/errors.js';
import type { Batch } from '../../pipeline/model/batch.js';
import { linesIn } from '../../pipeline/text/lines.js';
import { formatBatch, parseBatch } from './batch-json.js';
import type { BatchFootage } from './footage.js';
import { newFile } from './new-file.js';

const MOST_BATCH_BYTES = 256 * 2 ** 20;
const MOST_QUERIES = 1000;

export async function writeBatchFile(path: string, queries: BatchFootage['queries']): Promise<void> {
  const { ZipFile } = await import('yazl');
  const zip = new ZipFile();
  const packed = zip.outputStream as Readable;
  const written = pipeline(packed, newFile(path));
  const fail = (error: Error): void => void packed.destroy(error);
  zip.on('error', fail);
  const entries = queries
    .toReversed()
    .map((batches) => Readable.from(linesOf(batches), { objectMode: false }));
  for (const [index, entry] of entries.entries()) zip.addReadStream(entry.on('error', fail), String(index));
  zip.end();
  try {
    await written;
  } finally {
    for (const entry of entries) entry.destroy();
  }
}

async function* linesOf(batches: AsyncIterable<Batch>): AsyncGenerator<string> {
  for await (const batch of batches) yield formatBatch(batch);
}

export async function openBatchFile(path: string): Promise<BatchFootage> {
  const { open } = await import('yauzl');
  const zip = await promisify<string, Options, ZipFile>(open)(path, { autoClose: false });
  const entries = await entriesOf(zip).catch((error) => {
    zip.close();
    throw error;
  });
  const size = entries.reduce((sum, entry) => sum + entry.uncompressedSize, 0);
  let read = 0;
  async function* bytesOf(entry: Entry): AsyncGenerator<Buffer> {
    let checksum = 0;
    for await (const chunk of await promisify<Entry, Readable>(zip.openReadStream.bind(zip))(entry)) {
      read += chunk.length;
      checksum = crc32(chunk, checksum);
      yield chunk;
    }
    if (checksum !== entry.crc32) throw new Error(`the entry ${entry.fileName} is damaged`);
  }
  return {
    type: 'batch',
    queries: entries.toReversed().map((entry) => batchesIn(bytesOf(entry), entry.fileName)),
    progress: () => read / (size || 1),
    close: () => zip.close(),
  };
}

async function entriesOf(zip: ZipFile): Promise<Entry[]> {
  const entries = await new Promise<Map<string, Entry>>((resolve, reject) => {
    const byName = new Map<string, Entry>();
    zip.on('error', reject).on('end', () => resolve(byName));
    zip.on('entry', (entry: Entry) => byName.set(entry.fileName, entry));
    if (zip.entryCount > MOST_QUERIES) reject(new Error(`it has more than ${MOST_QUERIES} entries`));
  });
  return Array.from({ length: entries.size }, (_, index) => {
    const entry = entries.get(String(index));
    if (!entry) throw new Error(`its entries must be named 0, 1 and so on, but ${index} is missing`);
    return entry;
  });
}

async function* batchesIn(chunks: AsyncIterable<Buffer>, entryName: string): AsyncGenerator<Batch> {
  const tooLong = (): Error => new Error(`it is over ${MOST_BATCH_BYTES} bytes`);
  let number = 1;
  try {
    for await (const line of linesIn(chunks, MOST_BATCH_BYTES, tooLong)) {
      const batch = line.trim() ? parseBatch(line.trim()) : undefined;
      if (batch) yield batch;
      number++;
    }
  } catch (error) {
    throw new Error(`cannot read line ${number} of entry ${entryName}: ${messageOf(error)}`);
  }
}
