import { rm, writeFile } from 'node:fs/promises';
import { crc32 } from 'node:zlib';
import { type IteratorOptions, Level } from 'level';
import { messageOf } from '../pipeline/errors.js';
import { hasRecords, repairLogs, reportDropped } from './level-repair.js';
import { decodeRecord, fullKey, type Operation, toOperation } from './operations.js';
import {
  CannotStore,
  type Change,
  type Range,
  type RawRecord,
  type Snapshot,
  type Table,
  type WholeStore,
} from './store.js';

/** Commits that wait for the one being written, and then go to disk together. */
interface CommitGroup {
  readonly operations: Operation[];
  sync: boolean;
  readonly written: Promise<void>;
}

/** No valid UTF-8 sorts after this character. */
const LAST_CHARACTER = '\u{10FFFF}';

/** A value begins with a checksum of its key and its JSON. LevelDB has its own, but does not look at them as it reads. */
const CHECKSUM_DIGITS = 8;

const FILL_BATCH_CHARACTERS = 4 * 2 ** 20;

/** Opening the database writes out its log, which holds up to 4 MiB. */
const ROOM_TO_REOPEN = 5 * 2 ** 20;

export class StoreLocked extends Error {}

export class LevelStore implements WholeStore {
  private waiting: CommitGroup | undefined;
  private lastWrite: Promise<unknown> = Promise.resolve();

  /** After a failed write, LevelDB refuses or garbles later ones until it is opened again. */
  private hasFailed = false;
  private reopening: Promise<unknown> | undefined;

  private constructor(
    private readonly database: Level,
    private readonly onDamage: (problem: string) => void,
  ) {}

  static async open(folder: string, onDamage: (problem: string) => void): Promise<LevelStore> {
    await repairLogs(folder, onDamage);
    // In a compressed block, one changed byte can garble all the records after it.
    const database = new Level(folder, { compression: false, createIfMissing: !(await hasRecords(folder)) });
    try {
      await database.open();
    } catch (error) {
      const cause = error instanceof Error && error.cause ? error.cause : error;
      const isLocked = cause instanceof Error && 'code' in cause && cause.code === 'LEVEL_LOCKED';
      if (isLocked) throw new StoreLocked('it is locked; is another kapacitord using it?');
      throw explained(cause, folder);
    }
    await reportDropped(folder, onDamage);
    return new LevelStore(database, onDamage);
  }

  async get<Value>(table: Table<Value>, key: string): Promise<Value | undefined> {
    if (this.reopening) await this.reopening;
    // Records are mostly read soon after they were written, and then a trip to the thread pool costs more than the read.
    const stored = this.database.getSync(fullKey(table, key));
    const text = stored === undefined ? undefined : this.checked(fullKey(table, key), stored);
    return text === undefined ? undefined : decodeRecord(table, key, text, this.onDamage);
  }

  async *entries<Value>(table: Table<Value>, range: Range = {}): AsyncIterable<[string, Value]> {
    await this.reopening;
    const { prefix = '', after, reverse = false, limit = -1 } = range;
    const first = fullKey(table, prefix);
    const past = after === undefined ? undefined : fullKey(table, after);
    const lower = past !== undefined && !reverse ? { gt: past } : { gte: first };
    const upper = past !== undefined && reverse ? past : first + LAST_CHARACTER;
    for await (const [full, text] of this.records({ ...lower, lt: upper, reverse, limit })) {
      const key = full.slice(table.name.length + 1);
      const value = decodeRecord(table, key, text, this.onDamage);
      if (value !== undefined) yield [key, value];
    }
  }

  async *keys(table: Table<unknown>): AsyncIterable<string> {
    const first = fullKey(table, '');
    for await (const [key] of this.records({ gte: first, lt: first + LAST_CHARACTER }))
      yield key.slice(first.length);
  }

  async commit(changes: readonly Change[], { sync = false } = {}): Promise<void> {
    const operations = changes.map(toOperation);
    this.waiting ??= this.nextGroup();
    for (const operation of operations) this.waiting.operations.push(operation);
    this.waiting.sync ||= sync;
    return this.waiting.written;
  }

  async snapshot(): Promise<Snapshot> {
    await this.lastWrite;
    const snapshot = this.database.snapshot();
    return { records: () => this.records({ snapshot }), close: () => snapshot.close() };
  }

  /** For a new store that nothing else uses yet. */
  async fill(records: AsyncIterable<RawRecord>): Promise<void> {
    let operations: Operation[] = [];
    let size = 0;
    for await (const [key, value] of records) {
      operations.push({ key, value });
      size += key.length + value.length;
      if (size < FILL_BATCH_CHARACTERS) continue;
      await this.write({ operations, sync: true });
      operations = [];
      size = 0;
    }
    await this.write({ operations, sync: true });
  }

  async close(): Promise<void> {
    await this.lastWrite;
    await this.database.close();
  }

  private async *records(options: IteratorOptions<string, string>): AsyncIterable<RawRecord> {
    try {
      for await (const [key, stored] of this.database.iterator(options)) {
        const text = this.checked(key, stored);
        if (text !== undefined) yield [key, text];
      }
    } catch (error) {
      throw explained(error, this.database.location);
    }
  }

  private checked(key: string, stored: string): string | undefined {
    const text = stored.slice(CHECKSUM_DIGITS);
    if (stored.startsWith(checksumOf(key, text))) return text;
    const [table, ...rest] = key.split('/');
    this.onDamage(
      `the record ${JSON.stringify(rest.join('/'))} of ${table} cannot be read: its checksum does not match`,
    );
    return undefined;
  }

  private nextGroup(): CommitGroup {
    const written = this.lastWrite.then(() => {
      this.waiting = undefined;
      return this.writeOrRefuse(group);
    });
    const group: CommitGroup = { operations: [], sync: false, written };
    this.lastWrite = written.catch(() => {});
    return group;
  }

  private async writeOrRefuse(group: CommitGroup): Promise<void> {
    try {
      if (this.hasFailed) await this.reopen();
      await this.write(group);
      this.hasFailed = false;
    } catch (error) {
      this.hasFailed = true;
      throw new CannotStore(`the data folder cannot be written; is the disk full? ${messageOf(error)}`);
    }
  }

  /** It stays open for reading until there is room. */
  private async reopen(): Promise<void> {
    const probe = `${this.database.location}.room`;
    await writeFile(probe, Buffer.alloc(ROOM_TO_REOPEN)).finally(() => rm(probe, { force: true }));
    const reopened = this.database.close().then(() => this.database.open());
    this.reopening = reopened.catch(() => {});
    await reopened.finally(() => {
      this.reopening = undefined;
    });
  }

  private write({ operations, sync }: Pick<CommitGroup, 'operations' | 'sync'>): Promise<void> {
    const batch = this.database.batch();
    for (const { key, value } of operations) {
      if (value === undefined) batch.del(key);
      else batch.put(key, checksumOf(key, value) + value);
    }
    return batch.write({ sync });
  }
}

function checksumOf(key: string, text: string): string {
  return crc32(text, crc32(key)).toString(16).padStart(CHECKSUM_DIGITS, '0');
}

function explained(error: unknown, folder: string): Error {
  const cause = messageOf(error);
  if (!/Corruption|does not exist|MANIFEST/.test(cause)) return new Error(cause);
  return new Error(
    `the tables in ${folder} are damaged (${cause}); put a backup in their place with kapacitord restore`,
  );
}
