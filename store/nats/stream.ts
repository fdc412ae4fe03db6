import type { JetStreamPublishOptions, JsMsg, StoredMsg, StreamState } from '@nats-io/jetstream';
import { headers, type MsgHdrs, nanos } from '@nats-io/transport-node';
import { Time } from '../../pipeline/model/time.js';
import type { Nats } from './connection.js';
import { consume } from './consumer.js';
import { Final, pause, persist } from './persist.js';

/** How long JetStream knows the id of a message, and drops another with the same. */
export const DUPLICATE_WINDOW_MS = 120_000;
/** Lists the numbers of the messages that hold the beginning of one that is too large for NATS. */
const PARTS_HEADER = 'Farad-Parts';
const PAUSE_AFTER_FAILURE_MS = 200;

/** A message as a reader meets it. */
export interface Delivered {
  readonly sequence: number;
  /** When JetStream stored it. */
  readonly time: Time;
  readonly subject: string;
  readonly headers: MsgHdrs | undefined;
  readonly data: Uint8Array;
  /** None was stored after it when it was sent. */
  readonly isLatest: boolean;
}

export interface AppendOptions {
  readonly headers?: Readonly<Record<string, string>>;
  readonly id?: string;
  /** It is refused unless the subject's last message has this number. */
  readonly follows?: number;
}

/** A JetStream stream whose messages may be of any size. */
export class Stream {
  constructor(
    private readonly nats: Nats,
    private readonly name: string,
    private readonly prefix: string,
  ) {}

  /** Makes it unless it is there. */
  static async open(nats: Nats, thing: string): Promise<Stream> {
    const [name, prefix] = [nats.nameOf(thing), nats.subjectOf(thing)];
    const { streams } = nats.manager;
    await streams.info(name).catch(() =>
      streams.add({
        name,
        subjects: [`${prefix}.>`],
        num_replicas: nats.settings.replicas,
        duplicate_window: nanos(DUPLICATE_WINDOW_MS),
        allow_direct: true,
      }),
    );
    return new Stream(nats, name, prefix);
  }

  /** Tries once. Gives the message's number or, if its id is known already, that of the earlier one. */
  async append(subject: string, bytes: Uint8Array, options: AppendOptions = {}): Promise<number> {
    const parts = this.nats.split(bytes);
    const last = parts.pop();
    const all = headers();
    for (const [name, value] of Object.entries(options.headers ?? {})) all.set(name, value);
    for (const part of parts) all.append(PARTS_HEADER, String(await this.publish('part', part, {})));
    return this.publish(subject, last, {
      headers: all,
      ...(options.id !== undefined && { msgID: options.id }),
      ...(options.follows !== undefined && { expect: { lastSubjectSequence: options.follows } }),
    });
  }

  /** The whole of a message that is known to have been stored. Throws `Final` if it is gone. */
  async body(sequence: number, signal: AbortSignal): Promise<Buffer> {
    return this.whole(await this.message(sequence, signal), signal);
  }

  /** As the stream's leader knows it. */
  async last(subject: string, signal: AbortSignal): Promise<{ sequence: number; body: Buffer } | undefined> {
    const query = { last_by_subj: `${this.prefix}.${subject}` };
    const message = await this.nats.manager.streams.getMessage(this.name, query);
    return message ? { sequence: message.seq, body: await this.whole(message, signal) } : undefined;
  }

  async timeOf(sequence: number, signal: AbortSignal): Promise<Time> {
    const message = await persist(signal, () => this.fromLeader(sequence));
    return Time.parse(message.timestamp) ?? Time.fromMillis(message.time.getTime());
  }

  async state(): Promise<StreamState> {
    return (await this.nats.manager.streams.info(this.name)).state;
  }

  async dropBefore(sequence: number): Promise<void> {
    if (sequence > 1) await this.nats.manager.streams.purge(this.name, { seq: sequence });
  }

  async dropSubject(subject: string, before: number): Promise<void> {
    await this.nats.manager.streams.purge(this.name, { filter: `${this.prefix}.${subject}`, seq: before });
  }

  /** Every message after a number, or from a time on, each once and in order, until `signal` fires. */
  async *follow(start: number | Time, hasBodies: boolean, signal: AbortSignal): AsyncGenerator<Delivered> {
    let from = start;
    while (!signal.aborted) {
      try {
        for await (const message of consume(this.nats, this.name, from, hasBodies, signal)) {
          // A replica that is behind begins earlier than it was asked to.
          if (typeof from === 'number' && message.seq <= from) continue;
          from = message.seq;
          yield this.delivered(message);
        }
      } catch {
        await pause(PAUSE_AFTER_FAILURE_MS, signal);
      }
    }
  }

  private async publish(
    subject: string,
    bytes: Uint8Array | undefined,
    options: Partial<JetStreamPublishOptions>,
  ): Promise<number> {
    try {
      return (await this.nats.js.publish(`${this.prefix}.${subject}`, bytes, options)).seq;
    } catch (error) {
      // The client takes the lack of a listener to mean that JetStream is off.
      const isUnheard = error instanceof Error && error.name === 'JetStreamNotEnabled';
      throw isUnheard ? new Error(`no NATS server leads the stream ${this.name} at the moment`) : error;
    }
  }

  private delivered({ seq, subject, headers, data, info }: JsMsg): Delivered {
    // The client reads the nanoseconds into a float, which holds the microseconds at best.
    const micros = Math.floor(info.timestampNanos / 1000);
    const time = new Time(Math.floor(micros / 1e6), ((micros % 1e6) * 1000) | 0);
    const ownSubject = subject.slice(this.prefix.length + 1);
    return { sequence: seq, time, subject: ownSubject, headers, data, isLatest: info.pending === 0 };
  }

  private async whole({ header, data }: StoredMsg, signal: AbortSignal): Promise<Buffer> {
    if (!header.has(PARTS_HEADER)) return Buffer.from(data.buffer, data.byteOffset, data.byteLength);
    const parts: Uint8Array[] = [];
    for (const part of header.values(PARTS_HEADER))
      parts.push((await this.message(Number(part), signal)).data);
    return Buffer.concat([...parts, data]);
  }

  /** Any replica may answer a direct request, which is much cheaper. Only the leader's "no" counts. */
  private message(sequence: number, signal: AbortSignal): Promise<StoredMsg> {
    return persist(signal, async () => {
      const direct = await this.nats.manager.direct
        .getMessage(this.name, { seq: sequence })
        .catch(() => null);
      return direct ?? this.fromLeader(sequence);
    });
  }

  private async fromLeader(sequence: number): Promise<StoredMsg> {
    const message = await this.nats.manager.streams.getMessage(this.name, { seq: sequence });
    if (message) return message;
    const problem = `the stream ${this.name} lacks its message ${sequence}`;
    throw (await this.state()).last_seq >= sequence ? new Final(problem) : new Error(problem);
  }
}
