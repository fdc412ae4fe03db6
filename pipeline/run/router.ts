import type { Clock } from '../clock.js';
import type { Dbrp } from '../graph/graph.js';
import { InternTable } from '../memo.js';
import type { Point } from '../model/point.js';
import type { Series } from '../model/series.js';
import { type Destination, type IngressCount, IngressCounts } from './ingress.js';
import { ADMITTED, type SeriesFilter } from './operator.js';
import type { Receiver } from './outlets.js';

/** Past this many measurements, the router starts again from those that still come. */
const MOST_LANES = 50_000;
const ROUTES_PER_LANE = 1000;

/** A child of a task's source. */
export interface Entry {
  readonly receiver: Receiver;
  readonly filter: SeriesFilter | undefined;
}

/** What one task reads. */
export interface Subscription {
  /** None means all. */
  readonly dbrps: readonly Dbrp[];
  /** `add` it again after a change. */
  entries: readonly Entry[];
  /** The points of its databases and measurements, wanted or not. Up to date after `settle`. */
  received: number;
  /** It only watches, and is no task. */
  readonly isTap?: boolean;
}

export interface Traffic {
  ingress(): IngressCount[];
  /** Whether a task or a tap names this database and policy. One that takes all does not count. */
  hasReaders(dbrp: Dbrp): boolean;
}

/** The points of one database, policy and measurement. */
interface Lane {
  readonly destination: Destination;
  /** Undefined, and the lists empty, once the router has started again. Series may still lead here. */
  router: Router | undefined;
  readers: readonly Subscription[];
  entries: readonly Entry[];
  /** Series that go the same way share one, which then stays in the processor's cache. */
  readonly routes: InternTable<Route>;
  unsettled: number;
}

interface Route {
  readonly lane: Lane;
  /** Two numbers for each of the lane's entries that admits the series: its index, and the side to give it. */
  readonly stops: readonly number[];
}

/** Brings each point to the nodes that may want it. Who that is, is worked out once for each series. */
export class Router implements Traffic {
  private readonly subscriptions = new Set<Subscription>();
  private readonly lanes = new Map<string, Lane>();
  private readonly counts = new IngressCounts();
  private isSettled = true;

  constructor(private readonly clock: Pick<Clock, 'now'>) {}

  add(subscription: Subscription): void {
    this.reset();
    this.subscriptions.add(subscription);
  }

  remove(subscription: Subscription): void {
    this.reset();
    this.subscriptions.delete(subscription);
  }

  deliver(point: Point): void {
    const known = point.series.route as Route | undefined;
    const { lane, stops } = known?.lane.router === this ? known : this.planRoute(point.series);
    const { entries } = lane;
    lane.unsettled++;
    this.isSettled = false;
    for (let at = 0; at < stops.length; at += 2)
      (entries[stops[at] as number] as Entry).receiver.point(point, stops[at + 1] as number);
  }

  /** Points are counted by lane, so that a task that does not want one spends nothing on it. */
  settle(): void {
    if (this.isSettled) return;
    this.isSettled = true;
    const now = this.clock.now();
    for (const [key, lane] of this.lanes) {
      if (lane.unsettled === 0) continue;
      for (const reader of lane.readers) reader.received += lane.unsettled;
      this.counts.add(key, lane.destination, lane.unsettled, now);
      lane.unsettled = 0;
    }
    this.counts.trim();
  }

  ingress(): IngressCount[] {
    this.settle();
    const tasks = [...this.subscriptions].filter(({ isTap }) => !isTap);
    return this.counts.list((destination) => tasks.some((task) => reads(task, destination)));
  }

  hasReaders({ db, rp }: Dbrp): boolean {
    return [...this.subscriptions].some((subscription) => lists(subscription, db, rp));
  }

  private reset(): void {
    this.settle();
    for (const lane of this.lanes.values())
      Object.assign(lane, { router: undefined, readers: [], entries: [] });
    this.lanes.clear();
  }

  private planRoute(series: Series): Route {
    const lane = this.laneOf(series);
    const stops: number[] = [];
    lane.entries.forEach(({ filter }, index) => {
      const admitted = filter?.admits(series) ?? 'some';
      if (admitted !== 'none') stops.push(index, admitted === 'all' ? ADMITTED : 0);
    });
    const route = lane.routes.intern(stops.join(), () => ({ lane, stops }));
    series.route = route;
    return route;
  }

  private laneOf(series: Series): Lane {
    const { database, retentionPolicy, name } = series;
    const key = JSON.stringify([database, retentionPolicy, name]);
    const known = this.lanes.get(key);
    if (known) return known;
    if (this.lanes.size >= MOST_LANES) this.reset();
    const readers = [...this.subscriptions].filter((subscription) => reads(subscription, series));
    const all = readers.flatMap((reader) =>
      reader.entries.filter((entry) => takesMeasurement(entry, series)),
    );
    // A node that tasks share gets each point once.
    const entries = [...new Map(all.map((entry) => [entry.receiver, entry])).values()];
    const destination = { database, retentionPolicy, name };
    const routes = new InternTable<Route>(ROUTES_PER_LANE);
    const lane: Lane = { destination, router: this, readers, entries, routes, unsettled: 0 };
    this.lanes.set(key, lane);
    return lane;
  }
}

/** A task reads the measurements that its filters name, or all of them if it has no filter. */
function reads(subscription: Subscription, destination: Destination): boolean {
  const { database, retentionPolicy } = destination;
  if (subscription.dbrps.length > 0 && !lists(subscription, database, retentionPolicy)) return false;
  const filtered = subscription.entries.filter((entry) => entry.filter);
  return filtered.length === 0 || filtered.some((entry) => takesMeasurement(entry, destination));
}

function lists({ dbrps }: Subscription, database: string, policy: string): boolean {
  return dbrps.some(({ db, rp }) => db === database && rp === policy);
}

function takesMeasurement({ filter }: Entry, { name }: Destination): boolean {
  return filter?.measurement === undefined || filter.measurement === name;
}
