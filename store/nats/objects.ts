import { createHash } from 'node:crypto';
import { Readable } from 'node:stream';
import { Base64UrlPaddedCodec, type ObjectStore, Objm } from '@nats-io/obj';
import { Time } from '../../pipeline/model/time.js';
import type { Nats } from './connection.js';
import { Final } from './persist.js';

const CHUNK_BYTES = 512 * 1024;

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

  /**
   * Throws `Final` if there is no such object. It asks for chunk after chunk: the client would make a consumer,
   * which NATS may place on a server that is down.
   */
  async *get(name: string): AsyncGenerator<Uint8Array> {
    const info = await this.store.info(name);
    if (!info || info.deleted) throw new Final(`the object ${name} is not in ${this.bucket}`);
    const subject = `$O.${this.bucket}.C.${info.nuid}`;
    const digest = createHash('sha256');
    for (let count = 0, seq = 1; count < info.chunks; count++) {
      const chunk = await this.nats.manager.direct.getMessage(this.stream, { seq, next_by_subj: subject });
      if (!chunk) throw new Error(`a chunk of the object ${name} is missing`);
      seq = chunk.seq + 1;
      digest.update(chunk.data);
      yield chunk.data;
    }
    if (!digest.digest().equals(Buffer.from(info.digest.replace(/^SHA-256=/, ''), 'base64url')))
      throw new Final(`the object ${name} in ${this.bucket} is damaged`);
  }

  async list(): Promise<StoredObject[]> {
    const { state } = await this.nats.manager.streams.info(this.stream, {
      subjects_filter: this.subjectOf('>'),
    });
    const found: StoredObject[] = [];
    for (const subject of Object.keys(state.subjects ?? {})) {
      const info = await this.store.info(
        Buffer.from(subject.slice(this.subjectOf('').length), 'base64url').toString(),
      );
      if (info && !info.deleted)
        found.push({ name: info.name, size: info.size, date: Time.fromMillis(Date.parse(info.mtime)) });
    }
    return found;
  }

  /** The client would leave a mark for ever, and checkpoints come and go all day. */
  async remove(name: string): Promise<void> {
    await this.store.delete(name);
    await this.nats.manager.streams.purge(this.stream, {
      filter: this.subjectOf(Base64UrlPaddedCodec.encode(name)),
    });
  }

  private get stream(): string {
    return `OBJ_${this.bucket}`;
  }

  /** That of the message which describes an object. */
  private subjectOf(encodedName: string): string {
    return `$O.${this.bucket}.M.${encodedName}`;
  }
}
