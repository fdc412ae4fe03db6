import type { Dbrp } from '../../graph/graph.js';
import type { Batch } from '../../model/batch.js';
import type { Duration } from '../../model/duration.js';
import { addInts } from '../../model/int.js';
import type { Time } from '../../model/time.js';
import type { InfluxService } from '../outputs/influx-service.js';
import { batchesOf } from './results.js';
import { type Schedule, scheduleOf } from './schedule.js';
import type { QuerySettings } from './settings.js';
import { Statement } from './statement.js';

/** What a query node asks, and when. Live tasks, recordings and replays all go through this. */
export class BatchQuery {
  readonly tickAfter: Schedule;
  private readonly statement: Statement;

  /** Throws if the statement, its sources or the schedule are refused. */
  constructor(
    private readonly settings: QuerySettings,
    dbrps: readonly Dbrp[],
  ) {
    this.statement = new Statement(settings, dbrps);
    this.tickAfter = scheduleOf(settings);
  }

  /** The ticks of a task that began at `origin`: those after `start`, up to and including `stop`. */
  *ticks(start: Time, stop: Time, origin = start): Generator<Time> {
    let tick = this.tickAfter(start, origin);
    for (; tick && !tick.isAfter(stop); tick = this.tickAfter(tick, origin)) yield tick;
  }

  /** The last `count` of those ticks. It looks back ever further, as there may be millions before them. */
  latestTicks(count: number, start: Time, stop: Time, origin: Time): Time[] {
    for (let span: Duration = 1; ; span = addInts(span, span)) {
      const isWhole = span >= stop.since(start);
      const ticks = [...this.ticks(isWhole ? start : stop.minus(span), stop, origin)];
      if (isWhole || ticks.length >= count) return ticks.slice(-count);
    }
  }

  /** Where a tick's range ends. A recording leaves out the ticks for which that is still to come. */
  rangeEnd(tick: Time): Time {
    return tick.minus(this.settings.offset);
  }

  /** Asks for a tick's range, and gives a batch for each series as it arrives. */
  run(tick: Time, influx: Pick<InfluxService, 'reader'>, signal: AbortSignal): AsyncGenerator<Batch> {
    const { period, cluster, groupByMeasurement } = this.settings;
    const end = this.rangeEnd(tick);
    return batchesOf(influx.reader(cluster).query(this.statement.between(end.minus(period), end), signal), {
      byMeasurement: groupByMeasurement,
      timeOf: (latest) => (this.statement.isGroupedByTime ? (latest ?? end) : end),
    });
  }
}
