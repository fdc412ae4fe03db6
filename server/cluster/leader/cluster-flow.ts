import { messageOf } from '../../../pipeline/errors.js';
import type { Graph } from '../../../pipeline/graph/graph.js';
import type { Point } from '../../../pipeline/model/point.js';
import { Engine, type TapScope } from '../../../pipeline/run/engine.js';
import type { IngressCount } from '../../../pipeline/run/ingress.js';
import type { Traffic } from '../../../pipeline/run/router.js';
import type { WriteTarget } from '../../../store/nats/journal-stream.js';
import type { Flow, SeenSeries } from '../../execution.js';
import { measurementOf, readersOf } from '../../insight/readers.js';
import { Slices } from '../../slices.js';
import { isReadBy } from '../history.js';
import type { Overview } from './overview.js';
import type { LeaderParts } from './parts.js';

/** What is written to the whole cluster. Each member tells of the writes that it has taken. */
export class ClusterFlow implements Flow {
  private readonly taps = new Set<TapScope>();

  constructor(
    private readonly parts: LeaderParts,
    private readonly overview: Overview,
  ) {}

  /** It reads the journal for as long as it is there, from the last refresh on. */
  tap(scope: TapScope, listener: (point: Point) => void): () => void {
    const ending = new AbortController();
    this.taps.add(scope);
    this.listen(scope, listener, ending.signal).catch((error) => {
      if (!ending.signal.aborted)
        this.parts.log.write('error', 'cannot follow the journal', { err: messageOf(error) });
    });
    return () => {
      this.taps.delete(scope);
      ending.abort();
    };
  }

  traffic(): Traffic {
    return {
      ingress: () => this.ingress(),
      hasReaders: ({ db, rp }) =>
        [...this.streamGraphs(), ...this.taps].some(({ dbrps }) =>
          dbrps.some((each) => each.db === db && each.rp === rp),
        ),
    };
  }

  seenSeries(): SeenSeries[] {
    const measurements = new Map<string, { shapes: SeenSeries['measurement']['shapes'][number][] }>();
    const seen = new Map<string, SeenSeries>();
    for (const { layouts, series: all } of this.overview.seen()) {
      const { database, retentionPolicy, name } = all[0] ?? {};
      const key = JSON.stringify([database, retentionPolicy, name]);
      const measurement = measurements.get(key) ?? { shapes: [] };
      measurements.set(key, measurement);
      measurement.shapes.push(...layouts.map((layout) => ({ layout })));
      for (const series of all) {
        const identity = JSON.stringify([
          series.database,
          series.retentionPolicy,
          name,
          series.tags.entries(),
        ]);
        seen.set(identity, { series, measurement });
      }
    }
    return [...seen.values()];
  }

  private streamGraphs(): Graph[] {
    const current = this.parts.leases.all().filter(({ lease }) => !lease.isEnding);
    return current.map(({ run }) => run.graph).filter(({ type }) => type === 'stream');
  }

  private ingress(): IngressCount[] {
    const readings = this.streamGraphs().map((graph) => ({
      dbrps: graph.dbrps,
      names: readersOf(graph).map(measurementOf),
    }));
    const sums = new Map<string, IngressCount>();
    for (const count of this.overview.counts()) {
      const key = JSON.stringify([count.database, count.retentionPolicy, count.name]);
      const other = sums.get(key);
      const isRead =
        other?.isRead ??
        readings.some(
          ({ dbrps, names }) => isReadBy(dbrps, count) && (names.includes('') || names.includes(count.name)),
        );
      const lastAt = other?.lastAt.isAfter(count.lastAt) ? other.lastAt : count.lastAt;
      sums.set(key, { ...count, isRead, lastAt, points: count.points + (other?.points ?? 0) });
    }
    return [...sums.values()];
  }

  private async listen(
    scope: TapScope,
    listener: (point: Point) => void,
    signal: AbortSignal,
  ): Promise<void> {
    const { space, catalog, clock } = this.parts;
    const engine = new Engine(catalog, { clock, services: {}, log() {} });
    signal.addEventListener('abort', engine.tap(scope, listener));
    const wants = (target: WriteTarget): boolean => isReadBy(scope.dbrps, target);
    const slices = new Slices();
    for await (const { target, time, body } of space.journal.follow(
      this.overview.extent.last,
      wants,
      signal,
    )) {
      if (target && wants(target))
        await slices.readAll(engine.reader(await body(), { ...target, now: time }), engine.write);
    }
  }
}
