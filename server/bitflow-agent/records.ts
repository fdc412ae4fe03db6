import {
  countersTable,
  outputsTable,
  type PipelineRecord,
  pipelinesTable,
} from '../../store/bitflow-agent/tables.js';
import { put, remove, type Store } from '../../store/store.js';

const NEXT_ID = 'next-id';

/** The stored pipelines. Of those that have ended, only the latest are kept, and only their ids are in memory. */
export class Records {
  private nextId = 0;
  /** In the order in which they ended. */
  readonly endedIds: number[] = [];

  constructor(
    private readonly store: Store,
    private readonly mostEnded: number,
  ) {}

  /** Gives those that had not ended. */
  async load(): Promise<PipelineRecord[]> {
    this.nextId = (await this.store.get(countersTable, NEXT_ID)) ?? 0;
    const unended: PipelineRecord[] = [];
    const ended: { id: number; endedAt: number }[] = [];
    for await (const [, record] of this.store.entries(pipelinesTable)) {
      const { id, endedAt } = record;
      this.nextId = Math.max(this.nextId, id + 1);
      if (endedAt === undefined) unended.push(record);
      else ended.push({ id, endedAt });
    }
    for (const { id } of ended.sort((a, b) => a.endedAt - b.endedAt || a.id - b.id)) this.endedIds.push(id);
    await this.dropOldest();
    return unended;
  }

  async create(script: string, params: string[]): Promise<PipelineRecord> {
    const record: PipelineRecord = { id: this.nextId++, script, params, status: 'created', errors: '' };
    await this.store.commit(
      [put(countersTable, NEXT_ID, this.nextId), put(pipelinesTable, String(record.id), record)],
      { sync: true },
    );
    return record;
  }

  async save(record: PipelineRecord): Promise<void> {
    // The record may change while it is being written.
    const saved = { ...record };
    await this.store.commit([put(pipelinesTable, String(saved.id), saved)]);
    if (saved.endedAt === undefined) return;
    this.endedIds.push(saved.id);
    await this.dropOldest();
  }

  saveOutput(id: number, output: Buffer): Promise<void> {
    return this.store.commit([put(outputsTable, String(id), output.toString('base64'))]);
  }

  get(id: number): Promise<PipelineRecord | undefined> {
    return this.store.get(pipelinesTable, String(id));
  }

  async output(id: number): Promise<Buffer> {
    return Buffer.from((await this.store.get(outputsTable, String(id))) ?? '', 'base64');
  }

  private async dropOldest(): Promise<void> {
    const keys = this.endedIds.splice(0, this.endedIds.length - this.mostEnded).map(String);
    if (keys.length === 0) return;
    await this.store.commit(keys.flatMap((key) => [remove(pipelinesTable, key), remove(outputsTable, key)]));
  }
}
