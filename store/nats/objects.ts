import { Readable } from 'node:stream';
import { Base64UrlPaddedCodec, type ObjectStore, Objm } from '@nats-io/obj';
import { Time } from '../../pipeline/model/time.js';
import type { Nats } from './connection.js';
import { Final } from './persist.js';

const CHUNK_BYTES = 512 * 1024;
/** The client would wait a minute and more for a server that has died in the middle of an object. */
const LONGEST_STALL_MS = 3000;

export interface StoredObject {
  readonly name: string;
  readonly size: number;
  readonly date: Time;
}

/** An object store. Each method tries once. */
export class Objects {
  private constructor(
    private readonly nats: Nats,
    private readonly bucket: string,
    private readonly store: ObjectStore,
  ) {}

  /** Makes it unless it is there. */
  static async open(nats: Nats, thing: string): Promise<Objects> {
    const bucket = nats.nameOf(thing);
    return new Objects(
      nats,
      bucket,
      await new Objm(nats.js).create(bucket, { replicas: nats.settings.replicas }),
    );
  }

  async put(name: string, bytes: Readable): Promise<void> {
    const options = { max_chunk_size: Math.min(CHUNK_BYTES, this.nats.partSize) };
    await this.store.put({ name, options }, Readable.toWeb(bytes) as ReadableStream<Uint8Array>);
  }

  /** Throws `Final` if there is no such object. */
  async *get(name: string): AsyncGenerator<Uint8Array> {
    const found = await this.store.get(name);
    if (!found) throw new Final(`the object ${name} is not in ${this.bucket}`);
    // The reader is told the same.
    found.error.catch(() => {});
    const reader = found.data.getReader();
    try {
      for (
        let next = await unlessStalled(reader.read());
        !next.done;
        next = await unlessStalled(reader.read())
      )
        yield next.value;
    } finally {
      reader.cancel().catch(() => {});
    }
  }

  async list(): Promise<StoredObject[]> {
    const all = await unlessStalled(this.store.list());
    return all.map(({ name, size, mtime }) => ({ name, size, date: Time.fromMillis(Date.parse(mtime)) }));
  }

  /** The client would leave a mark for ever, and checkpoints come and go all day. */
  async remove(name: string): Promise<void> {
    await this.store.delete(name);
    const filter = `$O.${this.bucket}.M.${Base64UrlPaddedCodec.encode(name)}`;
    await this.nats.manager.streams.purge(`OBJ_${this.bucket}`, { filter });
  }
}

function unlessStalled<Result>(work: Promise<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error('NATS has stopped sending')), LONGEST_STALL_MS);
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
