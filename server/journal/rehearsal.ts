import type { Catalog } from '../../pipeline/graph/catalog.js';
import type { Graph } from '../../pipeline/graph/graph.js';
import type { Time } from '../../pipeline/model/time.js';
import { Engine } from '../../pipeline/run/engine.js';
import type { RunningTask } from '../../pipeline/run/running-task.js';
import type { Services } from '../../pipeline/run/services.js';
import { VirtualClock } from '../../pipeline/virtual-clock.js';
import type { Entry, WriteEntry } from '../../store/journal/journal.js';
import type { History } from '../execution.js';
import { LINES_BETWEEN_CLOCK_READS, Slices } from '../slices.js';

export interface RehearsalSetup {
  readonly journal: History;
  readonly catalog: Catalog;
  /** They must send nothing out. */
  readonly services: Services;
  readonly taskId: string;
  readonly graph: Graph;
  readonly since: Time;
  /** Later entries are not played. */
  readonly until?: Time;
  /** In place of the usual. If its `rest` throws, the playing ends. */
  readonly slices?: Pick<Slices, 'isOver' | 'rest'>;
}

/** Runs the journal's history through a copy of a task, with an engine and a clock of its own. */
export class Rehearsal {
  /** That of the first entry played. */
  firstTime: Time | undefined;
  /** That of the last entry played. */
  private position: number | undefined;
  private readonly slices: Pick<Slices, 'isOver' | 'rest'>;

  private constructor(
    private readonly setup: RehearsalSetup,
    private readonly clock: VirtualClock,
    private readonly engine: Engine,
    readonly task: RunningTask,
  ) {
    this.slices = setup.slices ?? new Slices();
  }

  /** Release its task when done. */
  static async start(setup: RehearsalSetup): Promise<Rehearsal> {
    const { catalog, services, taskId, graph, since } = setup;
    const clock = new VirtualClock(since);
    const engine = new Engine(catalog, { clock, services, log() {}, isReplay: true });
    return new Rehearsal(setup, clock, engine, await engine.start(taskId, graph));
  }

  /** Plays the entries that have come since the last call. Gives how many there were. */
  async catchUp(): Promise<number> {
    const { journal, graph, since, until } = this.setup;
    let count = 0;
    const from = this.position === undefined ? { since } : { after: this.position };
    for await (const { position, entry } of journal.read(from, graph.dbrps)) {
      if (until && entry.time.isAfter(until)) break;
      this.firstTime ??= entry.time;
      // What lies before the first entry, or in a gap, is not known to have been silence.
      if (position - 1 !== this.position) this.skipTo(entry.time);
      this.position = position;
      await this.play(entry);
      count++;
    }
    return count;
  }

  async reach(time: Time): Promise<void> {
    if (this.position === undefined) this.skipTo(time);
    while (!this.clock.stepTowards(time)) await this.restIfDue();
  }

  private async play(entry: Entry): Promise<void> {
    if (entry.kind === 'downtime') {
      await this.reach(entry.from);
      this.skipTo(entry.time);
    } else if (entry.kind === 'write') {
      await this.reach(entry.time);
      await this.write(entry);
    }
  }

  private async write({ body, database, retentionPolicy, precision, time }: WriteEntry): Promise<void> {
    const { dbrps } = this.setup.graph;
    const isRead =
      dbrps.length === 0 || dbrps.some(({ db, rp }) => db === database && rp === retentionPolicy);
    const reader = isRead && this.engine.reader(body, { database, retentionPolicy, precision, now: time });
    do {
      if (reader) reader.read(LINES_BETWEEN_CLOCK_READS, this.engine.write);
      await this.restIfDue();
    } while (reader && !reader.isDone);
  }

  private skipTo(time: Time): void {
    const gap = time.since(this.clock.now());
    this.clock.jumpTo(time);
    this.task.skipDowntime(gap);
  }

  private async restIfDue(): Promise<void> {
    if (!this.slices.isOver) return;
    await this.task.caughtUp();
    await this.slices.rest();
  }
}
