import { z } from 'zod';
import type { Barrier, Message } from '../../model/batch.js';
import type { Duration } from '../../model/duration.js';
import { fieldFilter } from '../../model/field-edits.js';
import { includesField } from '../../model/field-set.js';
import type { Fields } from '../../model/fields.js';
import { Point } from '../../model/point.js';
import { saved } from '../../model/saved.js';
import type { Time } from '../../model/time.js';
import { Queue } from '../../queue.js';
import { pointCountOf } from '../../run/memory.js';
import type { Counter, NodeContext } from '../../run/operator.js';
import { starvation } from '../timed/backlog.js';

type Item = Message | Barrier;

interface Held {
  item: Item;
  /** When it stops waiting, on the clock. */
  readonly deadline?: Time | undefined;
}

interface Parent {
  readonly queue: Queue<Held>;
  /** The time of what it sent last. */
  reached: Time | undefined;
  /** How many messages it holds up. */
  readonly waiting: Counter;
}

const savedItem = z.codec(
  z.object({
    point: saved.point.optional(),
    batch: saved.batch.optional(),
    barrier: z.object({ group: saved.group, time: saved.time }).optional(),
  }),
  z.custom<Item>((item) => item !== undefined),
  {
    decode: ({ point, batch, barrier }) => (point ?? batch ?? barrier) as Item,
    encode(item) {
      if ('group' in item) return { barrier: item };
      return item instanceof Point ? { point: item } : { batch: item };
    },
  },
);
const savedHeld = z.object({ item: savedItem, wait: saved.int.optional() });
const mergeState = z.array(z.object({ reached: saved.time.optional(), held: z.array(savedHeld) }));
type State = z.infer<typeof mergeState>;

/** Merges what a node's parents send by time, keeping each parent's own order. */
export class TimeMerge {
  private readonly parents: readonly Parent[];
  private readonly narrow: (fields: Fields) => Fields;
  private readonly late: Counter;
  /** The latest time among the points and batches passed on. */
  private newestSent: Time | undefined = undefined;
  private heldCount = 0;
  private heldPoints = 0;
  private readonly overflow: Error;
  private hasTimer = false;

  constructor(
    private readonly maxWait: Duration | undefined,
    private readonly node: NodeContext,
  ) {
    this.parents = node.parentNames.map((name) => ({
      queue: new Queue(),
      reached: undefined,
      waiting: node.counter(`waiting_for_${name}`),
    }));
    this.late = node.counter('late_points');
    this.narrow = fieldFilter((name) => includesField(node.wanted, name));
    this.overflow = starvation(node);
    const heldPoints = (): number => this.heldPoints;
    node.keep(mergeState.length(this.parents.length), {
      get heldPoints() {
        return heldPoints();
      },
      save: () => this.parents.map(({ reached, queue }) => ({ reached, held: this.savedQueue(queue) })),
      restore: (state) => this.restore(state),
    });
    node.keep(z.object({ newestSent: saved.time.optional() }), {
      save: () => ({ newestSent: this.newestSent }),
      restore: ({ newestSent }) => {
        this.newestSent = newestSent;
      },
    });
  }

  add(item: Item, side: number): void {
    const parent = this.parents[side] as Parent;
    const deadline = this.maxWait === undefined ? undefined : this.node.uptime.now().plus(this.maxWait);
    const held: Held = { item, deadline };
    parent.queue.push(held);
    parent.reached = item.time;
    this.heldCount++;
    this.heldPoints += pointsIn(item);
    this.sendReady();
    if (this.heldCount > this.node.limits.waiting) this.makeRoom();
    const stays = parent.queue.size > 0;
    if (stays && item instanceof Point) held.item = item.withFields(this.narrow(item.fields)).retain();
  }

  sendAll(): void {
    this.sendWhile(() => true);
  }

  private makeRoom(): void {
    this.node.fail(this.overflow);
    this.sendWhile(() => this.heldCount > this.node.limits.waiting);
  }

  private sendReady(): void {
    this.sendWhile((time) => !this.parents.some((parent) => holdsUp(parent, time)));
  }

  /** Sends the oldest message for as long as `mayLeave` holds for its time. */
  private sendWhile(mayLeave: (time: Time) => boolean): void {
    let queue = this.queueWithOldest();
    for (let held = queue?.at(0); held && mayLeave(held.item.time); held = queue?.at(0)) {
      queue?.shift();
      this.heldCount--;
      this.heldPoints -= pointsIn(held.item);
      if ('group' in held.item) this.node.emitBarrier(held.item);
      else this.send(held.item);
      queue = this.queueWithOldest();
    }
    this.countWaiting();
    if (this.maxWait !== undefined && !this.hasTimer) this.watchDeadline();
  }

  private send(message: Message): void {
    if (this.newestSent?.isAfter(message.time)) this.late.value++;
    else this.newestSent = message.time;
    this.node.send(message);
  }

  private queueWithOldest(): Queue<Held> | undefined {
    let found: Queue<Held> | undefined;
    let oldest: Time | undefined;
    for (const { queue } of this.parents) {
      const time = queue.at(0)?.item.time;
      if (!time || (oldest && !time.isBefore(oldest))) continue;
      found = queue;
      oldest = time;
    }
    return found;
  }

  /** Everything waits behind the oldest message, so a parent that holds that up holds up all. */
  private countWaiting(): void {
    const oldest = this.queueWithOldest()?.at(0)?.item.time;
    for (const parent of this.parents)
      parent.waiting.value = oldest && holdsUp(parent, oldest) ? this.heldCount : 0;
  }

  /** Each queue's first deadline is at its front. */
  private firstDeadline(): Time | undefined {
    const deadlines = this.parents.flatMap(({ queue }) => queue.at(0)?.deadline ?? []);
    return deadlines.sort((a, b) => a.compare(b))[0];
  }

  private watchDeadline(): void {
    const due = this.firstDeadline();
    if (!due) return;
    this.hasTimer = true;
    this.node.uptime.at(due, () => {
      // Older messages leave with an overdue one, so that the order is kept.
      const now = this.node.uptime.now();
      this.sendWhile(() => this.firstDeadline()?.isAfter(now) === false);
      this.hasTimer = false;
      this.sendReady();
    });
  }

  private savedQueue(queue: Queue<Held>): State[number]['held'] {
    const now = this.node.uptime.now();
    return queue.toArray().map(({ item, deadline }) => ({ item, wait: deadline?.since(now) }));
  }

  private restore(state: State): void {
    const now = this.node.uptime.now();
    for (const [side, { reached, held }] of state.entries()) {
      const parent = this.parents[side] as Parent;
      parent.reached = reached;
      for (const { item, wait } of held)
        parent.queue.push({ item, deadline: wait === undefined ? undefined : now.plus(wait) });
      this.heldCount += held.length;
      for (const { item } of held) this.heldPoints += pointsIn(item);
    }
    this.countWaiting();
    this.watchDeadline();
  }
}

function pointsIn(item: Item): number {
  return 'group' in item ? 0 : pointCountOf(item);
}

/** A parent with messages in its queue has had its say: the front one is no older than the oldest. */
function holdsUp({ queue, reached }: Parent, time: Time): boolean {
  return queue.size === 0 && (!reached || reached.isBefore(time));
}
