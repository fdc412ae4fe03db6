import { messageOf } from '../../pipeline/errors.js';
import { holdsDefinitions, isClusterTable } from '../cluster-tables.js';
import { MemoryStore } from '../memory-store.js';
import { type Operation, splitKey, toOperation } from '../operations.js';
import type { Change, Snapshot, WholeStore } from '../store.js';
import { Bucket } from './bucket.js';
import type { Nats } from './connection.js';
import { keepDoing } from './persist.js';
import type { Term } from './term.js';

export const BUCKETS = { definitions: 'definitions', state: 'state' } as const;

const APPLY_INTERVAL_MS = 500;
const WRITES_AT_ONCE = 32;
const MARKS_PER_ROUND = 100;
/** So many commits may pile up in the log before those that are applied are dropped. */
const COMMITS_KEPT = 1000;

type Buckets = Readonly<Record<keyof typeof BUCKETS, Bucket>>;

/**
 * The tables as the leader has them. A bucket cannot change several keys at once, so a commit is one message
 * in the log of commits, and reaches the buckets a moment later. Reads are answered from memory.
 */
export class ClusterStore extends MemoryStore implements WholeStore {
  /** Called with the tables that a commit has changed. The commit waits for it. */
  onCommit: (tables: ReadonlySet<string>) => Promise<void> | undefined = () => undefined;
  /** What the buckets lack, by key. */
  private unapplied = new Map<string, Operation>();
  private inherited = new Set<string>();
  private group: { readonly operations: Operation[]; readonly stored: Promise<void> } | undefined;
  private lastStored: Promise<unknown> = Promise.resolve();
  private droppedBefore = 0;

  private constructor(
    private readonly term: Term,
    private readonly buckets: Buckets,
    onDamage: (problem: string) => void,
  ) {
    super(onDamage);
  }

  static async open(nats: Nats, term: Term, onProblem: (problem: string) => void): Promise<ClusterStore> {
    const [definitions, state] = await Promise.all([
      Bucket.open(nats, BUCKETS.definitions, term),
      Bucket.open(nats, BUCKETS.state, term),
    ]);
    const store = new ClusterStore(term, { definitions, state }, onProblem);
    const [first, second, latest] = await Promise.all([
      definitions.load(),
      state.load(),
      term.log.operations(term.applied, term.sequence, term.signal),
    ]);
    store.apply([...first, ...second]);
    store.take(latest);
    store.inherited = new Set(store.unapplied.keys());
    void keepDoing(APPLY_INTERVAL_MS, term.signal, () =>
      store.catchUpBuckets().catch((error) => {
        if (!term.signal.aborted) onProblem(`cannot tidy up in NATS: ${messageOf(error)}`);
      }),
    );
    return store;
  }

  override commit(changes: readonly Change[]): Promise<void> {
    return this.commitOperations(changes.map(toOperation));
  }

  /** Those that come while one commit is under way go out together as the next. */
  async commitOperations(operations: readonly Operation[]): Promise<void> {
    this.group ??= this.nextGroup();
    for (const operation of operations) this.group.operations.push(operation);
    await this.group.stored;
    await this.onCommit(new Set(operations.map(({ key }) => splitKey(key)[0])));
  }

  /** A backup is for one machine, so it leaves out who runs what. */
  async snapshot(): Promise<Snapshot> {
    await this.lastStored;
    const records = this.records((table) => !isClusterTable(table));
    return {
      async *records() {
        yield* records;
      },
      close: async () => {},
    };
  }

  override async close(): Promise<void> {
    await this.lastStored;
  }

  private nextGroup(): NonNullable<ClusterStore['group']> {
    const operations: Operation[] = [];
    const stored = this.lastStored.then(() => {
      this.group = undefined;
      return this.term.commit(operations, () => this.take(operations));
    });
    this.lastStored = stored.catch(() => {});
    return { operations, stored };
  }

  private take(operations: readonly Operation[]): void {
    this.apply(operations);
    for (const operation of operations) this.unapplied.set(operation.key, operation);
  }

  private async catchUpBuckets(): Promise<void> {
    const { term, buckets, inherited } = this;
    const { sequence } = term;
    const operations = this.unapplied.values();
    this.unapplied = new Map();
    this.inherited = new Set();
    const writeRest = async (): Promise<void> => {
      for (const operation of operations) {
        const bucket = holdsDefinitions(splitKey(operation.key)[0]) ? buckets.definitions : buckets.state;
        await bucket.write(operation, inherited.has(operation.key));
      }
    };
    await Promise.all(Array.from({ length: WRITES_AT_ONCE }, writeRest));
    term.applied = sequence;
    await Promise.all(Object.values(buckets).map((bucket) => bucket.sweep(MARKS_PER_ROUND)));
    const { noted } = term;
    if (noted - this.droppedBefore < COMMITS_KEPT) return;
    await term.log.dropBefore(noted);
    this.droppedBefore = noted;
  }
}
