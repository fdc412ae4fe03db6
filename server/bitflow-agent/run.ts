import { messageOf } from '../../pipeline/errors.js';
import type { PipelineRecord } from '../../store/bitflow-agent/tables.js';
import type { Log } from '../log.js';
import type { Child } from './child.js';
import type { OutputTail } from './output-tail.js';
import type { Records } from './records.js';
import { happensWithin } from './waiting.js';

const SAVE_OUTPUT_MS = 1000;

export interface RunServices {
  readonly records: Records;
  readonly log: Log;
  /** How long a process has to end after a signal, before the next one. */
  readonly patienceMs: number;
}

/** Follows one pipeline's process to its end, and keeps its record up to date. */
export class Run {
  /** Tells whether the end could be stored. */
  readonly ended: Promise<boolean>;
  private readonly saving = setInterval(() => this.saveOutput(), SAVE_OUTPUT_MS).unref();
  private savedBytes = 0;
  private pursuit: NodeJS.Timeout | undefined;
  private whyKilled = '';
  private refusal = '';

  constructor(
    readonly record: PipelineRecord,
    readonly output: OutputTail,
    private readonly child: Child,
    private readonly services: RunServices,
  ) {
    this.ended = child.exit.then((fault) => this.finish(fault));
  }

  /** Waits until the process has checked its script or has ended, but no longer than `ms`. */
  async awaitCheck(ms: number): Promise<void> {
    await happensWithin(Promise.race([this.child.checked, this.ended]), ms);
  }

  /** Sends SIGKILL, again and again until the process has gone. Waits for the first try, and tells if it did. */
  async kill(): Promise<boolean> {
    const { patienceMs } = this.services;
    this.send('SIGKILL');
    if (!(await happensWithin(this.ended, patienceMs)) && !this.hasEnded() && !this.pursuit) {
      this.report();
      this.pursuit = setInterval(() => this.send('SIGKILL'), patienceMs).unref();
    }
    return this.hasEnded();
  }

  /** Gives the process time to write out what it holds, and then kills it. */
  async stop(why: string): Promise<void> {
    this.whyKilled ||= why;
    this.send('SIGTERM');
    if (!(await happensWithin(this.ended, this.services.patienceMs))) await this.kill();
  }

  /** Leaves a process that is still there to the next agent. */
  release(): void {
    clearInterval(this.saving);
    clearInterval(this.pursuit);
  }

  private hasEnded(): boolean {
    return this.record.endedAt !== undefined;
  }

  private send(signal: NodeJS.Signals): void {
    if (this.hasEnded()) return;
    if (this.record.status !== 'killing') {
      this.record.status = 'killing';
      this.saveRecord();
    }
    try {
      this.child.signal(signal);
    } catch (error) {
      this.refusal = ` (${messageOf(error)})`;
    }
  }

  private report(): void {
    const { record, child, refusal, services } = this;
    record.errors = `process ${child.known?.pid} has outlived SIGKILL${refusal}; the agent keeps trying`;
    services.log.write('error', 'a pipeline will not end', { id: record.id, err: record.errors });
    this.saveRecord();
  }

  private async finish(fault: string): Promise<boolean> {
    this.release();
    const { record } = this;
    if (record.status === 'killing') record.status = 'killed';
    else record.status = fault ? 'failed' : 'finished';
    record.errors = [this.whyKilled, fault].filter(Boolean).join('; ');
    record.endedAt = Date.now();
    const { id, status, errors } = record;
    this.services.log.write('info', 'a pipeline has ended', { id, status, errors: errors || undefined });
    return (await Promise.all([this.saveOutput(), this.saveRecord()])).every(Boolean);
  }

  private async saveOutput(): Promise<boolean> {
    const { size } = this.output;
    if (size === this.savedBytes) return true;
    const isSaved = await this.succeeds(
      this.services.records.saveOutput(this.record.id, this.output.bytes()),
    );
    if (isSaved) this.savedBytes = size;
    return isSaved;
  }

  private saveRecord(): Promise<boolean> {
    return this.succeeds(this.services.records.save(this.record));
  }

  /** A full disk is no reason to lose track of a process. */
  private async succeeds(storing: Promise<void>): Promise<boolean> {
    try {
      await storing;
      return true;
    } catch (error) {
      this.services.log.write('error', 'cannot store a pipeline', {
        id: this.record.id,
        err: messageOf(error),
      });
      return false;
    }
  }
}
