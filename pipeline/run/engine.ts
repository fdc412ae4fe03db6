import type { Buffer } from 'node:buffer';
import { Inhibitions } from '../alert/inhibitions.js';
import { PointError } from '../errors.js';
import type { Catalog } from '../graph/catalog.js';
import type { Dbrp, Graph } from '../graph/graph.js';
import { seeSetting } from '../limits.js';
import { LineReader, type WriteOptions } from '../line-protocol/reader.js';
import { type SeenSeries, SeriesTable } from '../line-protocol/series-table.js';
import type { Point } from '../model/point.js';
import type { Admitted } from './operator.js';
import { Router, type Traffic } from './router.js';
import { RunningTask } from './running-task.js';
import type { Host, Services } from './services.js';
import { SharedNodes } from './shared-nodes.js';
import type { Restoration } from './task-nodes.js';

/** Tasks that feed each other in a ring would otherwise multiply without bound. */
const MOST_LOOPED_POINTS = 1_000_000;

/** Which points a tap gets. An empty list means all. */
export interface TapScope {
  readonly dbrps: readonly Dbrp[];
  readonly measurements: readonly string[];
}

export interface StartOptions {
  readonly restoration?: Restoration | undefined;
  /** In place of the host's, for this task. */
  readonly services?: Services;
  /** It takes no points until it is resumed. */
  readonly isPaused?: boolean;
  /** It evaluates every node itself for every point, whatever it has in common with other tasks. */
  readonly sharesNothing?: boolean;
}

/** Runs tasks side by side on the same points. */
export class Engine {
  private readonly host: Host;
  private readonly router: Router;
  private readonly seriesTable: SeriesTable;
  private readonly sharing = new SharedNodes();
  private looped: Point[] = [];
  /** How often the point in hand has looped back; undefined between writes. */
  private hops: number | undefined = undefined;

  constructor(
    private readonly catalog: Catalog,
    host: Host,
  ) {
    this.router = new Router(host.clock);
    this.seriesTable = new SeriesTable(undefined, catalog.limits.idleExpiry);
    const own = { inhibitions: new Inhibitions(), loopback: (point: Point) => this.loopBack(point) };
    this.host = { ...host, services: { ...own, ...host.services } };
  }

  async start(id: string, graph: Graph, options: StartOptions = {}): Promise<RunningTask> {
    const { restoration, services, isPaused, sharesNothing } = options;
    const sharing = sharesNothing ? undefined : this.sharing;
    const host = services ? { ...this.host, services: { ...this.host.services, ...services } } : this.host;
    const task = await RunningTask.start(
      { id, graph, catalog: this.catalog, host, router: this.router, sharing },
      restoration,
    );
    if (!isPaused) task.resume();
    return task;
  }

  /** Shows `listener` the points as tasks get them. It must not throw. Gives the way to stop. */
  tap({ dbrps, measurements }: TapScope, listener: (point: Point) => void): () => void {
    const ignore = (): void => {};
    const receiver = { point: listener, batch: ignore, barrier: ignore, deletion: ignore };
    const names = measurements.length > 0 ? [...new Set(measurements)] : [undefined];
    const admits = (): Admitted => 'all';
    const entries = names.map((measurement) => ({ receiver, filter: { measurement, admits } }));
    const subscription = { dbrps, entries, received: 0, isTap: true };
    this.router.add(subscription);
    return () => this.router.remove(subscription);
  }

  /** What has been written, and who reads it. */
  traffic(): Traffic {
    return this.router;
  }

  /** The series that have been written lately. */
  seenSeries(): SeenSeries[] {
    return this.seriesTable.list();
  }

  /** A reader whose points share their series with those of earlier bodies. Hand its points to `write`. */
  reader(body: Buffer, options: WriteOptions): LineReader {
    return new LineReader(body, options, this.seriesTable, this.catalog.limits.lineLength);
  }

  /** Runs a point through every task that reads it. */
  readonly write = (point: Point): void => {
    this.hops = 0;
    this.router.deliver(point);
    if (this.looped.length > 0) this.deliverLooped();
    this.hops = undefined;
  };

  /** A looped point waits until the one in hand is through, so that no operator is entered twice. */
  private loopBack(point: Point): void {
    if ((this.hops ?? 0) >= this.catalog.limits.loopbackDepth || this.looped.length >= MOST_LOOPED_POINTS) {
      throw new PointError(
        `the point keeps looping back, as if tasks fed each other in a ring${seeSetting('loopbackDepth')}`,
      );
    }
    if (this.looped.push(point) === 1 && this.hops === undefined) {
      this.host.clock.at(this.host.clock.now(), () => this.deliverLooped());
    }
  }

  private deliverLooped(): void {
    for (this.hops = 1; this.looped.length > 0; this.hops++) {
      const points = this.looped;
      this.looped = [];
      for (const point of points) this.router.deliver(point);
    }
    this.hops = undefined;
  }
}
