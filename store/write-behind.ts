import { CannotStore, type Change, type Store } from './store.js';

/** Takes changes from code that cannot wait. Those of one turn of the event loop are committed together. */
export class WriteBehind {
  private pending = new Map<string, Change>();
  private last = Promise.resolve(true);
  private isPlanned = false;
  /** A commit has failed, and its changes wait with all later ones for `retry`. */
  private isStuck = false;

  constructor(
    readonly store: Store,
    private readonly onError: (error: unknown) => void,
  ) {}

  /** Of several changes to one record, only the last is written. */
  add(change: Change): void {
    this.pending.set(`${change.table.name}/${change.key}`, change);
    if (!this.isStuck) this.plan();
  }

  /** Resolves once the latest changes are committed, or with false if they could not be. */
  written(): Promise<boolean> {
    return this.last;
  }

  retry(): void {
    if (this.isStuck) this.plan();
  }

  /** One commit at a time, so that a failed one cannot be overtaken. */
  private plan(): void {
    if (this.isPlanned) return;
    this.isPlanned = true;
    this.last = this.last.then(() => this.commit());
  }

  private async commit(): Promise<boolean> {
    const changes = this.pending;
    this.pending = new Map();
    this.isPlanned = false;
    try {
      await this.store.commit([...changes.values()]);
      this.isStuck = false;
      if (this.pending.size > 0) this.plan();
      return true;
    } catch (error) {
      if (!this.isStuck) this.onError(error);
      this.isStuck = error instanceof CannotStore;
      if (this.isStuck) this.pending = new Map([...changes, ...this.pending]);
      return false;
    }
  }
}
