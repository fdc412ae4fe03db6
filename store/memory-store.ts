import { compareBytes } from '../pipeline/text/order.js';
import { decodeRecord, type Operation, splitKey, toOperation } from './operations.js';
import type { Change, Range, RawRecord, Store, Table } from './store.js';

/** Tables in memory. */
export class MemoryStore implements Store {
  private readonly tables = new Map<string, Map<string, string>>();

  constructor(private readonly onDamage: (problem: string) => void) {}

  async get<Value>(table: Table<Value>, key: string): Promise<Value | undefined> {
    const text = this.tables.get(table.name)?.get(key);
    return text === undefined ? undefined : decodeRecord(table, key, text, this.onDamage);
  }

  async *entries<Value>(table: Table<Value>, range: Range = {}): AsyncIterable<[string, Value]> {
    for (const key of this.keysIn(table, range)) {
      const value = await this.get(table, key);
      if (value !== undefined) yield [key, value];
    }
  }

  async *keys(table: Table<unknown>): AsyncIterable<string> {
    yield* this.keysIn(table, {});
  }

  async commit(changes: readonly Change[]): Promise<void> {
    this.apply(changes.map(toOperation));
  }

  async close(): Promise<void> {}

  apply(operations: Iterable<Operation>): void {
    for (const { key: full, value } of operations) {
      const [name, key] = splitKey(full);
      const records = this.tables.get(name) ?? new Map<string, string>();
      this.tables.set(name, records);
      if (value === undefined) records.delete(key);
      else records.set(key, value);
    }
  }

  /** Those of the tables whose names pass the test, as they are stored. */
  records(isWanted: (table: string) => boolean): RawRecord[] {
    const wanted = [...this.tables].filter(([name]) => isWanted(name));
    return wanted.flatMap(([name, records]) =>
      [...records].map(([key, text]): RawRecord => [`${name}/${key}`, text]),
    );
  }

  private keysIn(table: Table<unknown>, { prefix = '', after, reverse, limit }: Range): string[] {
    const direction = reverse ? -1 : 1;
    const isPast = (key: string): boolean => after === undefined || direction * compareBytes(key, after) > 0;
    return [...(this.tables.get(table.name)?.keys() ?? [])]
      .filter((key) => key.startsWith(prefix) && isPast(key))
      .sort((a, b) => direction * compareBytes(a, b))
      .slice(0, limit);
  }
}
