import { z } from 'zod';
import { messageOf, PointError } from '../../errors.js';
import { CompiledLambda } from '../../lambda/compile.js';
import type { Barrier, Batch } from '../../model/batch.js';
import { type FieldSetter, fieldFilter, fieldSetter } from '../../model/field-edits.js';
import { includesField } from '../../model/field-set.js';
import { Fields } from '../../model/fields.js';
import type { Int } from '../../model/int.js';
import { Point } from '../../model/point.js';
import { saved } from '../../model/saved.js';
import { Group, type Series } from '../../model/series.js';
import { GroupedLambda } from '../../run/node-lambda.js';
import type { Counter, NodeContext, NodeLambda, Operator } from '../../run/operator.js';
import { type Conclusion, SerialQueue } from '../../run/serial-queue.js';
import { type AutoscaleSettings, fieldsRead, type Resources } from './autoscale-settings.js';
import type { Scaler } from './services.js';

const savedResource = z.object({
  name: z.string(),
  /** Null while a change is under way, and after one has failed: it may have been made all the same. */
  count: z.int().nullable(),
  increase: saved.time.nullable(),
  decrease: saved.time.nullable(),
  /** The count was decided during a recovery, and the platform has not been told. */
  isOwed: z.boolean().optional(),
});

/** What is remembered of one resource: its count, and the time of its last change in each direction. */
type Resource = z.output<typeof savedResource>;

const savedChange = z.object({ name: z.string(), from: z.int(), to: z.int(), time: saved.time });
type Change = z.output<typeof savedChange>;
type Direction = 'increase' | 'decrease';

const directionOf = ({ from, to }: Change): Direction => (to > from ? 'increase' : 'decrease');

/** A point or a batch, and how far it has got. One without points marks the end of a recovery. */
const savedJob = z.object({
  origin: saved.series.optional(),
  points: saved.points,
  next: z.int(),
  /** Decided on for the point before `next`, and not yet confirmed. */
  change: savedChange.optional(),
});
type Job = z.output<typeof savedJob>;

/** Decides on each point in turn. State is kept by resource, since several groups may name the same one. */
export class Autoscaler implements Operator {
  private readonly known = new Map<string, Resource>();
  private readonly scaler: Scaler;
  private readonly queue: SerialQueue<Job>;
  private readonly replicas: NodeLambda;
  private readonly narrow: (fields: Fields) => Fields;
  private readonly setCurrent: FieldSetter | undefined;
  private readonly counters: Record<Direction | 'cooldown', Counter>;
  /** That of the point whose turn it is, which need not be the last to have arrived. */
  private group = Group.ALL;
  /** Old points are decided on again, but only the outcome is sent: the steps to it would undo later ones. */
  private isRetracing = true;
  private endOfRetracing: Job | undefined;

  constructor(
    private readonly settings: AutoscaleSettings,
    private readonly resources: Resources,
    private readonly node: NodeContext,
  ) {
    const read = fieldsRead(settings.replicas);
    this.scaler = node.service('autoscale').open(resources.target);
    this.replicas = new GroupedLambda(
      new CompiledLambda(settings.replicas, node.clock),
      node,
      () => this.group,
    );
    this.narrow = fieldFilter((name) => includesField(read, name));
    this.setCurrent = settings.currentField ? fieldSetter(settings.currentField) : undefined;
    this.counters = {
      increase: node.counter('increase_events'),
      decrease: node.counter('decrease_events'),
      cooldown: node.counter('cooldown_drops'),
    };
    node.keep(z.array(savedResource), {
      save: () => [...this.known.values()],
      restore: (all) => {
        for (const resource of all) this.known.set(resource.name, resource);
      },
    });
    const { clock } = this.scaler;
    this.queue = new SerialQueue({ schema: savedJob, clock, begin: (job) => this.work(job) }, node);
  }

  begin(): void {
    if (!this.node.isRecovering) this.isRetracing = [...this.known.values()].some(({ isOwed }) => isOwed);
    this.queue.hooks.begin();
    this.downtime();
  }

  downtime(): void {
    if (this.node.isRecovering || this.endOfRetracing) return;
    this.endOfRetracing = { points: [], next: 0 };
    this.queue.force(this.endOfRetracing);
  }

  rehearsed(): void {
    this.known.clear();
  }

  point(point: Point): void {
    const held = point.withFields(this.narrow(point.fields)).retain();
    this.queue.add({ origin: held.series, points: [held], next: 0 });
  }

  batch({ points, series }: Batch): void {
    this.queue.add({ origin: series, points, next: 0 });
  }

  barrier(barrier: Barrier): void {
    this.queue.hooks.barrier(barrier);
  }

  deletion(group: Group): void {
    this.queue.hooks.deletion(group);
  }

  caughtUp(): Promise<void> | undefined {
    return this.queue.hooks.caughtUp();
  }

  suspend(): Promise<void> {
    return this.queue.hooks.suspend();
  }

  finish(): Promise<void> {
    return this.scaler.close(this.queue.drained());
  }

  release(): void {
    this.queue.hooks.release();
    this.scaler.abort?.();
  }

  /** Goes on with the job until it needs the API. */
  private work(job: Job): Promise<Conclusion> | undefined {
    const { origin } = job;
    if (!origin) return job === this.endOfRetracing ? this.settle() : undefined;
    for (;;) {
      if (job.change && !this.isRetracing) return this.apply(job, job.change, origin);
      if (job.change) this.record(job, job.change, origin);
      const point = job.points[job.next];
      if (!point) return undefined;
      try {
        const name = this.nameIn(point);
        const resource = this.known.get(name);
        if (!resource || resource.count === null) return this.fetch(job, name);
        job.change = this.decide(point, origin.group, resource, resource.count);
      } catch (error) {
        this.node.fail(error);
      }
      job.next++;
    }
  }

  private nameIn({ series }: Point): string {
    const name = this.resources.name || series.tags.get(this.resources.nameTag);
    if (name) return name;
    throw new PointError(`the point lacks the tag "${this.resources.nameTag}", which names what to scale`);
  }

  private decide(point: Point, group: Group, resource: Resource, from: number): Change | undefined {
    const to = this.wantedCount(point, group, from);
    if (to === from) return undefined;
    const change = { name: resource.name, from, to, time: point.time };
    const cooldown = to > from ? this.settings.increaseCooldown : this.settings.decreaseCooldown;
    if (!resource[directionOf(change)]?.plus(cooldown).isAfter(point.time)) return change;
    this.counters.cooldown.value++;
    return undefined;
  }

  private fetch(job: Job, name: string): Promise<Conclusion> {
    return outcomeOf(
      this.scaler.count(name),
      (count) => this.update(name, { count }),
      (cause) => {
        job.next++;
        this.node.fail(new PointError(`cannot read the count of "${name}": ${cause}`));
      },
    );
  }

  private wantedCount(point: Point, group: Group, current: number): number {
    const { min, max } = this.settings;
    this.group = group;
    const fields = this.setCurrent?.(point.fields, 'int', current) ?? point.fields;
    const result = this.replicas.evaluate(point.withFields(fields));
    if (result.type !== 'int')
      throw new PointError(`the replicas lambda must give an int, not ${result.type}`);
    const capped: Int = max > 0 && result.value > max ? max : result.value;
    if (capped < min) return min;
    if (typeof capped === 'bigint') throw new PointError(`${capped} replicas are too many`);
    return capped;
  }

  private apply(job: Job, change: Change, origin: Series): Promise<Conclusion> {
    const { name, to } = change;
    this.update(name, { count: null });
    return outcomeOf(
      this.scaler.setCount(name, to),
      () => {
        this.node.log('info', 'scaled', { resource: name, old: change.from, new: to });
        this.record(job, change, origin);
      },
      (cause) => {
        job.change = undefined;
        this.failToScale(name, to, cause);
      },
    );
  }

  /** Tells the platform the counts that a recovery has arrived at, one at each call. */
  private settle(): Promise<Conclusion> | undefined {
    this.isRetracing = false;
    for (const { name, count, isOwed } of this.known.values()) {
      if (!isOwed || count === null) continue;
      return outcomeOf(
        this.scaler.setCount(name, count),
        () => this.update(name, { isOwed: false }),
        (cause) => this.failToScale(name, count, cause),
      );
    }
    return undefined;
  }

  private failToScale(name: string, to: number, cause: string): void {
    this.update(name, { count: null, isOwed: false });
    this.node.fail(new PointError(`cannot scale "${name}" to ${to}: ${cause}`));
  }

  private update(name: string, changes: Partial<Resource>): void {
    const before = this.known.get(name) ?? { name, count: null, increase: null, decrease: null };
    this.known.set(name, { ...before, ...changes });
  }

  private record(job: Job, change: Change, origin: Series): void {
    const { name, from, to, time } = change;
    const direction = directionOf(change);
    job.change = undefined;
    this.update(name, { count: to, [direction]: time, isOwed: this.isRetracing });
    this.counters[direction].value++;

    const series = origin.group.series(origin.name);
    const tags = series.tags.with(this.resources.addedTags(name).filter(([key]) => key));
    const fields = Fields.of([
      { name: 'old', type: 'int', value: from },
      { name: 'new', type: 'int', value: to },
    ]);
    this.node.emit(new Point(series.with({ tags }), time, fields));
  }
}

/** Either way, the job goes on afterwards. */
function outcomeOf<Answer>(
  call: Promise<Answer>,
  onAnswer: (answer: Answer) => void,
  onFailure: (cause: string) => void,
): Promise<Conclusion> {
  const goingOn =
    (conclude: () => void): Conclusion =>
    () => {
      conclude();
      return 'unfinished';
    };
  return call.then(
    (answer) => goingOn(() => onAnswer(answer)),
    (error) => goingOn(() => onFailure(messageOf(error))),
  );
}
