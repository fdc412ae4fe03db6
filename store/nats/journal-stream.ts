// The journal of a cluster: writes, each under the subject of its database and policy, orders and ticks.
import { v4 as uuid } from 'uuid';
import { z } from 'zod';
import type { Time } from '../../pipeline/model/time.js';
import { type Retention, type WriteEntry, writeTarget } from '../journal/journal.js';
import type { Nats } from './connection.js';
import { persist } from './persist.js';
import { readAhead } from './read-ahead.js';
import { type Delivered, Stream } from './stream.js';
import { tokenOf } from './tokens.js';

const TARGET_HEADER = 'Farad-Target';
const BODIES_AHEAD = 16;
/** The parts of a large write lie before it, with other members' entries between them. */
const ROOM_FOR_PARTS = 10_000;
/** Trimming takes a share more than it must, so that it is seldom needed. */
const TRIM_SLACK = 0.05;

const order = z.object({
  /** Runs that are over. */
  ended: z.array(z.string()).default([]),
  /** Runs whose owners are to save them and hand them back. */
  recalled: z.array(z.string()).default([]),
  forgotten: z.object({ run: z.string(), groups: z.array(z.string()) }).optional(),
});
/** It takes effect at its place in the journal, whoever runs the tasks and however often. */
export type Order = z.infer<typeof order>;

export type WriteTarget = z.infer<typeof writeTarget>;
export type Write = Omit<WriteEntry, 'kind' | 'time'>;

export interface StreamEntry extends Pick<Delivered, 'time' | 'isLatest'> {
  readonly position: number;
  /** With neither a target nor an order, it only shows that time has passed. */
  readonly target?: WriteTarget;
  readonly isOrder: boolean;
  /** Fetches it, unless that has been done. */
  body(): Promise<Buffer>;
}

export interface JournalExtent {
  readonly first: number;
  readonly last: number;
  readonly bytes: number;
  readonly firstMs: number;
  readonly lastMs: number;
}

export function orderIn(body: Buffer): Order {
  return order.parse(JSON.parse(body.toString()));
}

export class JournalStream {
  private constructor(private readonly stream: Stream) {}

  static async open(nats: Nats): Promise<JournalStream> {
    return new JournalStream(await Stream.open(nats, 'journal'));
  }

  /** Of several writes with one `id`, only the first is stored. */
  appendWrite({ body, ...target }: Write, id: string, signal: AbortSignal): Promise<number> {
    const subject = `write.${tokenOf(target.database)}.${tokenOf(target.retentionPolicy)}`;
    const headers = { [TARGET_HEADER]: Buffer.from(JSON.stringify(target)).toString('base64url') };
    return persist(signal, () => this.stream.append(subject, body, { id, headers }));
  }

  async appendOrder(
    given: z.input<typeof order>,
    signal: AbortSignal,
  ): Promise<{ position: number; time: Time }> {
    const text = JSON.stringify(given);
    // A run ends only once, so a new leader that gives the same order again finds the first one's place.
    const [bytes, id] = [Buffer.from(text), given.ended?.length ? tokenOf(text) : uuid()];
    const position = await persist(signal, () => this.stream.append('order', bytes, { id }));
    return { position, time: await this.stream.timeOf(position, signal) };
  }

  /** A timer may fire only once no earlier write can come, which is what a tick shows. It tries once. */
  tick(): Promise<number> {
    return this.stream.append('tick', new Uint8Array());
  }

  timeOf(position: number, signal: AbortSignal): Promise<Time> {
    return this.stream.timeOf(position, signal);
  }

  async extent(): Promise<JournalExtent> {
    const { first_seq: first, last_seq: last, bytes, first_ts, last_ts } = await this.stream.state();
    return { first, last, bytes, firstMs: Date.parse(first_ts), lastMs: Date.parse(last_ts) };
  }

  /**
   * All entries after a position, or from a time on, until `signal` fires. Only their headers are sent along.
   * The bodies that `wants` asks for are fetched ahead, and the others not at all.
   */
  follow(
    start: number | Time,
    wants: (target: WriteTarget) => boolean,
    signal: AbortSignal,
  ): AsyncGenerator<StreamEntry> {
    return readAhead(this.entries(start, wants, signal), BODIES_AHEAD);
  }

  /** Drops about what is past the size or the age, but nothing after the position `needed`. */
  async trim(needed: number, { mostBytes, longest }: Retention): Promise<void> {
    const { first, last, bytes, firstMs, lastMs } = await this.extent();
    const excess = Math.max(1 - mostBytes / bytes, 1 - Number(longest) / 1e6 / (lastMs - firstMs));
    if (!(excess > 0)) return;
    const wanted = first + Math.ceil((last - first) * Math.min(1, excess + TRIM_SLACK));
    const kept = Math.min(wanted, needed - ROOM_FOR_PARTS);
    if (kept > first) await this.stream.dropBefore(kept);
  }

  private async *entries(
    start: number | Time,
    wants: (target: WriteTarget) => boolean,
    signal: AbortSignal,
  ): AsyncGenerator<StreamEntry> {
    for await (const { sequence, time, isLatest, subject, headers } of this.stream.follow(
      start,
      false,
      signal,
    )) {
      let fetched: Promise<Buffer> | undefined;
      const body = (): Promise<Buffer> => {
        fetched ??= this.stream.body(sequence, signal);
        return fetched;
      };
      const target = targetIn(headers?.get(TARGET_HEADER));
      const isOrder = subject === 'order';
      if (isOrder || (target && wants(target))) body().catch(() => {});
      yield { position: sequence, time, isLatest, isOrder, body, ...(target && { target }) };
    }
  }
}

function targetIn(header: string | undefined): WriteTarget | undefined {
  return header ? writeTarget.parse(JSON.parse(Buffer.from(header, 'base64url').toString())) : undefined;
}
