import { setMaxListeners } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { startPipeline } from '../../pipeline/bitflow/run/start.js';
import type { Inlet, SinkMaker, World } from '../../pipeline/bitflow/run/world.js';
import type { Endpoint } from '../../pipeline/bitflow/script/endpoint.js';
import type { Graph } from '../../pipeline/graph/graph.js';
import type { Duration } from '../../pipeline/model/duration.js';
import type { TaskStatistics } from '../../pipeline/run/statistics.js';
import { decodeText } from '../../pipeline/text/encoding.js';
import type { RunContext, RunOptions } from './options.js';
import { Cleaner } from './sinks/cleaner.js';
import { claimFile } from './sinks/file-names.js';
import { variableIn } from './sinks/files.js';
import { Sinks } from './sinks/sinks.js';
import { readSource } from './sources/sources.js';
import { sleep } from './waits.js';

const HEARTBEAT_MS = 60_000;

/** Resolves once all sources have ended and everything is flushed. Rejects with the first error. */
export function runPipeline(graph: Graph, options: RunOptions): Promise<TaskStatistics> {
  return new Run(options).toTheEnd(graph);
}

class Run implements World, RunContext {
  private readonly stopper = new AbortController();
  readonly stopping = this.stopper.signal;
  private readonly cleaner: Cleaner;
  private readonly sinks: Sinks;
  private readonly sources: (() => Promise<void>)[] = [];
  private failure: { readonly error: unknown } | undefined;

  constructor(readonly options: RunOptions) {
    this.cleaner = new Cleaner(options);
    this.sinks = new Sinks(this, this.cleaner);
    setMaxListeners(0, this.stopping);
  }

  async toTheEnd(graph: Graph): Promise<TaskStatistics> {
    const { signal } = this.options;
    // The clock's timers do not keep a process alive.
    const heartbeat = setInterval(() => {}, HEARTBEAT_MS);
    signal?.addEventListener('abort', this.stop);
    if (signal?.aborted) this.stop();
    const statistics = await this.drive(graph).catch(this.fail);
    await this.sinks.close();
    signal?.removeEventListener('abort', this.stop);
    clearInterval(heartbeat);
    if (this.failure || !statistics) throw this.failure?.error;
    return statistics;
  }

  addSource(endpoints: readonly Endpoint[], inlet: Inlet): void {
    for (const { transport, target } of endpoints) if (transport === 'file') this.cleaner.addInput(target);
    this.sources.push(async () => {
      await readSource(endpoints, inlet, this).catch(this.fail);
      await inlet.end();
    });
  }

  openSink(endpoint: Endpoint): Promise<SinkMaker> {
    return this.sinks.open(endpoint);
  }

  readonly environment = (name: string): string | undefined => variableIn(this.options.terminal.env, name);

  readFile(path: string): string {
    return decodeText(readFileSync(path));
  }

  createFile(path: string, text: string): void {
    writeFileSync(claimFile(path), text);
  }

  print(text: string): void {
    this.sinks.standardOutput.print(text);
  }

  sleep(duration: Duration): Promise<void> {
    return sleep(this.options.clock, duration, this.stopping);
  }

  readonly stop = (): void => this.stopper.abort();

  readonly fail = (error: unknown): void => {
    this.failure ??= { error };
    this.stop();
  };

  private async drive(graph: Graph): Promise<TaskStatistics> {
    const { clock, log } = this.options;
    const task = await startPipeline(graph, this, {
      clock,
      log,
      services: {},
      stopwatch: () => performance.now(),
    });
    try {
      this.cleaner.begin();
      await Promise.all(this.sources.map((read) => read().catch(this.fail)));
    } finally {
      await task.stop();
    }
    return task.statistics();
  }
}
