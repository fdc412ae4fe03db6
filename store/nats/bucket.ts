import { type KV, Kvm } from '@nats-io/kv';
import { z } from 'zod';
import { type Operation, splitKey } from '../operations.js';
import type { Nats } from './connection.js';
import { persist } from './persist.js';
import { Stream } from './stream.js';
import type { Term } from './term.js';
import { tokenOf } from './tokens.js';

/** Written by each new leader. Once it has read that, it has read all. */
const BOOKMARK = 'bookmark';
/** The mark of a deleted key is what refuses a former leader's put. By then NATS has cut that one's connection. */
const MARKS_KEPT_MS = 10 * 60_000;
/** A value is the JSON of `[key, record]`. One that is too large goes on under `.1`, `.2` and so on. */
const VALUE = /^\[("(?:[^"\\]|\\.)*"),/;

/** Some tables in a key-value bucket, as one leader reads and writes them. */
export class Bucket {
  private readonly revisions = new Map<string, number>();
  /** When each key was deleted, oldest first. */
  private readonly marks = new Map<string, number>();

  private constructor(
    private readonly nats: Nats,
    private readonly kv: KV,
    private readonly stream: Stream,
    private readonly term: Term,
  ) {}

  /** Makes it unless it is there. */
  static create(nats: Nats, thing: string): Promise<KV> {
    // Reads must come from the bucket's leader.
    return new Kvm(nats.js).create(nats.nameOf(thing), {
      replicas: nats.settings.replicas,
      allow_direct: false,
    });
  }

  static async open(nats: Nats, thing: string, term: Term): Promise<Bucket> {
    const name = nats.nameOf(thing);
    const kv = await persist(term.signal, () => Bucket.create(nats, thing));
    return new Bucket(nats, kv, new Stream(nats, `KV_${name}`, `$KV.${name}`), term);
  }

  /** A record whose parts were being replaced is garbled, but then the commits that are not applied have it. */
  async load(): Promise<Operation[]> {
    const values = await this.readAll();
    return [...values.keys()].flatMap((key) => {
      if (key === BOOKMARK || isPart(key)) return [];
      const parts: Uint8Array[] = [];
      for (let part = values.get(key); part; part = values.get(partKey(key, parts.length))) parts.push(part);
      const text = Buffer.concat(parts).toString();
      const [head, quotedKey] = VALUE.exec(text) ?? [];
      if (!head || !quotedKey) return [];
      return { key: z.string().parse(JSON.parse(quotedKey)), value: text.slice(head.length, -1) };
    });
  }

  /** With `isInherited`, a former leader may still be about to write the record, so even its absence is marked. */
  async write({ key: full, value }: Operation, isInherited: boolean): Promise<void> {
    const key = keyOf(full);
    const parts =
      value === undefined ? [] : this.nats.split(Buffer.from(`[${JSON.stringify(full)},${value}]`));
    for (const [index, part] of parts.entries()) await this.replace(partKey(key, index), part);
    const surplus: string[] = [];
    for (let index = parts.length; this.holds(partKey(key, index)); index++)
      surplus.push(partKey(key, index));
    if (isInherited && parts.length + surplus.length === 0) surplus.push(key);
    // Last first, so that a crash leaves no part that nothing leads to.
    for (const each of surplus.reverse()) await this.replace(each, undefined);
  }

  /** Removes up to `most` old marks. */
  async sweep(most: number): Promise<void> {
    let count = 0;
    for (const [key, deletedAt] of this.marks) {
      if (count++ === most || performance.now() - deletedAt < MARKS_KEPT_MS) return;
      await this.stream.dropSubject(key, (this.revisions.get(key) ?? 0) + 1);
      this.marks.delete(key);
      this.revisions.delete(key);
    }
  }

  private holds(key: string): boolean {
    return this.revisions.has(key) && !this.marks.has(key);
  }

  private async readAll(): Promise<Map<string, Uint8Array>> {
    const { signal } = this.term;
    const end = await persist(signal, () => this.kv.put(BOOKMARK, String(this.term.sequence)));
    const values = new Map<string, Uint8Array>();
    for await (const { subject: key, sequence, headers, data } of this.stream.follow(0, true, signal)) {
      const isDeleted = headers?.has('KV-Operation') ?? false;
      this.note(key, sequence, isDeleted);
      if (isDeleted) values.delete(key);
      else values.set(key, data);
      if (sequence >= end) break;
    }
    signal.throwIfAborted();
    return values;
  }

  /** Each write names the revision that it replaces, so that a former leader's cannot undo a later one. */
  private replace(key: string, value: Uint8Array | undefined): Promise<void> {
    return persist(this.term.signal, async () => {
      if (!this.term.isSure) throw new Error('this member may no longer be the leader');
      const revision = this.revisions.get(key) ?? 0;
      try {
        this.note(key, await this.publish(key, value, revision), value === undefined);
      } catch (error) {
        const found = (await this.kv.get(key))?.revision ?? 0;
        // Only a member that is still the leader after reading a revision may replace it.
        if (found !== revision) await this.term.commit([]);
        this.revisions.set(key, found);
        throw error;
      }
    });
  }

  /** The client's own `delete` neither tells the revision nor can expect that there is none. */
  private publish(key: string, value: Uint8Array | undefined, follows: number): Promise<number> {
    if (value) return this.stream.append(key, value, { follows });
    return this.stream.append(key, new Uint8Array(), { follows, headers: { 'KV-Operation': 'DEL' } });
  }

  private note(key: string, revision: number, isDeleted: boolean): void {
    this.revisions.set(key, revision);
    this.marks.delete(key);
    if (isDeleted) this.marks.set(key, performance.now());
  }
}

const keyOf = (full: string): string => splitKey(full).map(tokenOf).join('.');
const partKey = (key: string, index: number): string => (index === 0 ? key : `${key}.${index}`);
const isPart = (key: string): boolean => key.split('.').length > 2;
