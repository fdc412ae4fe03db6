// The stream of commits. Only the leader appends to it, and appending is what keeps it the leader.
import { z } from 'zod';
import type { Operation } from '../operations.js';
import type { Nats } from './connection.js';
import { Final, persist } from './persist.js';
import { Stream } from './stream.js';

/** Covers all that a cluster keeps in NATS, apart from the tables' own schemas. */
export const CLUSTER_FORMAT = 1;
const SUBJECT = 'commit';

const holder = z.object({ id: z.string(), name: z.string(), address: z.string(), certificate: z.string() });
/** One life of a member's process. `certificate` is the fingerprint of its API's, or empty for plain HTTP. */
export type Holder = z.infer<typeof holder>;

const commit = z.object({
  format: z.int(),
  leader: holder,
  hasResigned: z.boolean(),
  /** The buckets hold all commits up to this one. */
  applied: z.int(),
  operations: z.array(z.object({ key: z.string(), value: z.string().optional() })),
});
export type Commit = z.infer<typeof commit>;

export interface LastCommit extends Commit {
  readonly sequence: number;
}

export class CommitLog {
  private constructor(private readonly stream: Stream) {}

  static async open(nats: Nats): Promise<CommitLog> {
    return new CommitLog(await Stream.open(nats, 'commits'));
  }

  async last(signal: AbortSignal): Promise<LastCommit | undefined> {
    const message = await this.stream.last(SUBJECT, signal);
    return message && { ...decode(message.body), sequence: message.sequence };
  }

  /**
   * Appends straight after the commit `follows`, and gives the new one's number. It goes on trying while the
   * outcome is unknown. Undefined means that another member has appended first, or that NATS has lost commits.
   */
  append(next: Omit<Commit, 'format'>, follows: number, signal: AbortSignal): Promise<number | undefined> {
    const bytes = Buffer.from(JSON.stringify({ format: CLUSTER_FORMAT, ...next }));
    return persist(signal, async () => {
      try {
        return await this.stream.append(SUBJECT, bytes, { follows });
      } catch (error) {
        const last = await this.last(signal);
        if ((last?.sequence ?? 0) === follows) throw error;
        return last && last.sequence > follows && last.leader.id === next.leader.id
          ? last.sequence
          : undefined;
      }
    });
  }

  /** The operations of the commits after one, and up to another. */
  async operations(after: number, upTo: number, signal: AbortSignal): Promise<Operation[]> {
    const operations: Operation[][] = [];
    for await (const { sequence, subject } of this.stream.follow(after, false, signal)) {
      if (sequence > upTo) break;
      if (subject === SUBJECT) operations.push(decode(await this.stream.body(sequence, signal)).operations);
      if (sequence === upTo) break;
    }
    signal.throwIfAborted();
    return operations.flat();
  }

  dropBefore(sequence: number): Promise<void> {
    return this.stream.dropBefore(sequence);
  }
}

function decode(bytes: Buffer): Commit {
  const plain: unknown = JSON.parse(bytes.toString());
  const { format } = commit.pick({ format: true }).parse(plain);
  if (format <= CLUSTER_FORMAT) return commit.parse(plain);
  throw new Final(
    `the cluster has format ${format}, written by a newer Farad; this one reads ${CLUSTER_FORMAT}`,
  );
}
