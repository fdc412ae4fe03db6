import { rm, writeFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { messageOf } from '../../pipeline/errors.js';
import { openAgentFolder } from '../../store/bitflow-agent/folder.js';
import type { PipelineRecord } from '../../store/bitflow-agent/tables.js';
import type { Store } from '../../store/store.js';
import { NotFound, Unavailable } from '../errors.js';
import type { Log } from '../log.js';
import { type Child, findSurvivor, startChild } from './child.js';
import { OutputTail } from './output-tail.js';
import type { SendSignal } from './processes.js';
import { Records } from './records.js';
import { Run } from './run.js';
import { happensWithin } from './waiting.js';

export type { PipelineRecord };

/** Linux refuses an argument of 128 KiB. */
const LONGEST_ARGUMENT_BYTES = 100_000;
const LONGEST_CHECK_MS = 30_000;

export interface PipelinesOptions {
  readonly executable: string;
  /** Whether the executable says when it has checked its script. */
  readonly givesNotice: boolean;
  readonly folder: string;
  readonly mostEnded: number;
  readonly patienceMs: number;
  readonly sendSignal: SendSignal;
  readonly log: Log;
}

/** The message holds what the process printed. */
export class FailedEarly extends Error {}

/** Runs scripts as child processes, and remembers them. */
export class Pipelines {
  private readonly runs = new Map<number, Run>();
  private readonly launches = new Set<Promise<Run>>();
  private readonly records: Records;
  private isStopping = false;

  private constructor(
    private readonly store: Store,
    private readonly options: PipelinesOptions,
  ) {
    this.records = new Records(store, options.mostEnded);
  }

  static async open(options: PipelinesOptions): Promise<Pipelines> {
    const onDamage = (err: string): void => options.log.write('error', 'damaged data', { err });
    const pipelines = new Pipelines(await openAgentFolder(options.folder, onDamage), options);
    for (const record of await pipelines.records.load()) await pipelines.recover(record);
    return pipelines;
  }

  ids(): number[] {
    return [...new Set([...this.records.endedIds, ...this.runs.keys()])].sort((a, b) => a - b);
  }

  runningIds(): number[] {
    const running = [...this.runs].filter(([, { record }]) => record.status === 'running');
    return running.map(([id]) => id).sort((a, b) => a - b);
  }

  async get(id: number): Promise<PipelineRecord> {
    const record = this.runs.get(id)?.record ?? (await this.records.get(id));
    if (!record) throw new NotFound(`there is no pipeline ${id}`);
    return record;
  }

  async output(id: number): Promise<Buffer> {
    await this.get(id);
    const output = this.runs.get(id)?.output;
    return output?.size ? output.bytes() : this.records.output(id);
  }

  /** Watches the new process until it ends, or for `delayMs` from when it has checked its script. */
  async start(script: string, params: string[], delayMs: number): Promise<PipelineRecord> {
    if (this.isStopping) throw new Unavailable('the agent is stopping');
    const launch = this.launch(script, params);
    this.launches.add(launch);
    const run = await launch.finally(() => this.launches.delete(launch));
    const { record, output, ended } = run;
    if (delayMs > 0 && this.options.givesNotice) await run.awaitCheck(LONGEST_CHECK_MS);
    if (delayMs > 0) await happensWithin(ended, delayMs);
    if (record.status !== 'failed') return record;
    throw new FailedEarly(`pipeline ${record.id} failed: ${record.errors}\n${output.bytes()}`.trimEnd());
  }

  async kill(id: number): Promise<PipelineRecord> {
    const run = this.runs.get(id);
    if (!run) return this.get(id);
    if (await run.kill()) return run.record;
    throw new Error(`cannot kill pipeline ${id}: ${run.record.errors}`);
  }

  /** Ends every process, and starts no more. */
  async stop(): Promise<void> {
    this.isStopping = true;
    await Promise.allSettled(this.launches);
    await Promise.all([...this.runs.values()].map((run) => run.stop('ended because the agent stopped')));
  }

  async close(): Promise<void> {
    for (const run of this.runs.values()) run.release();
    await this.store.close();
  }

  private async launch(script: string, params: string[]): Promise<Run> {
    const { executable, sendSignal, log } = this.options;
    const record = await this.records.create(script, params);
    const output = new OutputTail();
    let child: Child;
    try {
      const command = [executable, ...params, ...(await this.scriptArguments(record))] as const;
      child = await startChild(command, output, sendSignal);
    } catch (error) {
      await this.fail(record, `cannot start ${executable}: ${messageOf(error)}`);
      throw new FailedEarly(`pipeline ${record.id} failed: ${record.errors}`);
    }
    const run = this.follow({ ...record, status: 'running', process: child.known }, output, child);
    log.write('info', 'started a pipeline', { id: record.id, pid: child.known?.pid });
    try {
      await this.records.save(run.record);
    } catch (error) {
      // No later agent could find this process.
      await run.kill();
      throw error;
    }
    return run;
  }

  /** A script goes in a file if, as an argument, it could pass for a flag or a file's name, or would not fit. */
  private async scriptArguments({ id, script }: PipelineRecord): Promise<string[]> {
    const isPlain = !/^-|\.bf$|\0/.test(script) && Buffer.byteLength(script) <= LONGEST_ARGUMENT_BYTES;
    if (isPlain) return [script];
    await writeFile(this.scriptFile(id), script, { mode: 0o600 });
    return ['-f', this.scriptFile(id)];
  }

  private scriptFile(id: number): string {
    return resolve(this.options.folder, `script-${id}.bf`);
  }

  private async removeScriptFile(id: number): Promise<void> {
    await rm(this.scriptFile(id), { force: true }).catch((error) =>
      this.options.log.write('warn', 'cannot remove a script', { id, err: messageOf(error) }),
    );
  }

  private follow(record: PipelineRecord, output: OutputTail, child: Child): Run {
    const run = new Run(record, output, child, { ...this.options, records: this.records });
    this.runs.set(record.id, run);
    run.ended.then((isStored) => {
      if (isStored) this.runs.delete(record.id);
      return this.removeScriptFile(record.id);
    });
    return run;
  }

  /** A survivor is ended: its output went to the agent that is gone, and only that could learn its exit status. */
  private async recover(record: PipelineRecord): Promise<void> {
    const survivor = record.process && findSurvivor(record.process, this.options.sendSignal);
    if (survivor) this.follow(record, new OutputTail(), survivor).stop('ended because the agent restarted');
    else await this.fail(record, 'ended while the agent was down; its exit status is unknown');
  }

  private async fail(record: PipelineRecord, errors: string): Promise<void> {
    record.status = record.status === 'killing' ? 'killed' : 'failed';
    record.errors = errors;
    record.endedAt = Date.now();
    await this.removeScriptFile(record.id);
    await this.records.save(record);
  }
}
