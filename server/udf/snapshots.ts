import { type Change, put, remove, type Store } from '../../store/store.js';
import { udfSnapshotsTable } from '../../store/udf-snapshots-table.js';

/** Where one node's snapshot is kept. No bytes means no snapshot. */
export interface SnapshotSlot {
  load(): Promise<Buffer>;
  save(snapshot: Buffer): Promise<void>;
}

export const EMPTY_SLOT: SnapshotSlot = { load: async () => Buffer.alloc(0), save: async () => {} };

/** Keeps agents' snapshots over a restart of the server. */
export class Snapshots {
  constructor(private readonly store: Store) {}

  /** A snapshot counts only for a task that has the `nodeNames` of the one that it was taken from. */
  slot(taskId: string, nodeName: string, nodeNames: readonly string[]): SnapshotSlot {
    const key = `${taskId}/${nodeName}`;
    return {
      load: async () => {
        const record = await this.store.get(udfSnapshotsTable, key);
        const fits = record !== undefined && record.nodeNames.join() === nodeNames.join();
        return Buffer.from(fits ? record.base64 : '', 'base64');
      },
      save: (snapshot) => {
        const record = { nodeNames: [...nodeNames], base64: snapshot.toString('base64') };
        return this.store.commit([put(udfSnapshotsTable, key, record)]);
      },
    };
  }

  async forgetTask(id: string): Promise<void> {
    const removals: Change[] = [];
    for await (const [key] of this.store.entries(udfSnapshotsTable, { prefix: `${id}/` })) {
      removals.push(remove(udfSnapshotsTable, key));
    }
    if (removals.length > 0) await this.store.commit(removals, { sync: true });
  }
}
