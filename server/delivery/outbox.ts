import { setMaxListeners } from 'node:events';
import { z } from 'zod';
import { messageOf } from '../../pipeline/errors.js';
import { extended } from '../../pipeline/extended.js';
import type { Time } from '../../pipeline/model/time.js';
import { compareBytes } from '../../pipeline/text/order.js';
import { type Delivery, outboxTable } from '../../store/alert-tables.js';
import type { WriteBehind } from '../../store/write-behind.js';
import type { History } from '../alerts/history.js';
import type { Basics } from '../basics.js';
import { alertSection } from '../config/sections/alert.js';
import type { Handler, HandlerOptions } from '../handlers/define.js';
import { parseOptions } from '../handlers/json-options.js';
import { handlerOfKind } from '../handlers/list.js';
import type { Sender } from '../handlers/sender.js';
import { FinalError } from '../net/send-error.js';
import { FailedDeliveries } from './failed-deliveries.js';
import { HandlerQueue, type QueueContext, type QueueStatistics, type Target } from './handler-queue.js';

import type { Receiver } from './receiver.js';

const outboxKey = z.tuple([z.string(), z.string(), z.string(), z.int()]);

/** Resolves once this process may send, and rejects only if `stopping` fires first. */
export type Permit = (stopping: AbortSignal) => Promise<void>;

/** Stores each event before it is sent, and keeps a queue for each handler, so that none waits for another. */
export class Outbox {
  readonly failed: FailedDeliveries;
  private readonly queues = new Map<string, HandlerQueue>();
  private readonly stopping = new AbortController();
  private readonly context: QueueContext;
  private lastNumber = 0;

  constructor(
    { config, clock, log }: Basics,
    writes: WriteBehind,
    history: History,
    sender: Sender,
    mayDeliver?: Permit,
  ) {
    const limits = config.get(alertSection);
    const { signal } = this.stopping;
    setMaxListeners(0, signal);
    this.failed = new FailedDeliveries(writes, limits['max-failed']);
    const send: QueueContext['send'] = async (target, event) => {
      const { handler, options } = checkedTarget(target);
      if (mayDeliver) await mayDeliver(signal);
      const isSent = await sender.send(handler, options, event, signal);
      // It was enabled when the event came, so the event waits for it.
      if (!isSent) throw new Error(`the ${target.kind} service is not enabled`);
    };
    this.context = { writes, history, limits, clock, log, send, failed: this.failed, stopping: signal };
  }

  /** Takes up the deliveries that were waiting when the server stopped. */
  async load(): Promise<void> {
    const waiting: z.infer<typeof outboxKey>[] = [];
    for await (const key of this.context.writes.store.keys(outboxTable))
      waiting.push(outboxKey.parse(JSON.parse(key)));
    waiting.sort((a, b) => a[3] - b[3]);
    this.lastNumber = Math.max(await this.failed.load(), waiting.at(-1)?.[3] ?? 0);
    for (const [topic, handler, lane, number] of waiting)
      this.queueFor(topic, handler).receiver.add(lane, number);
  }

  /** Says how a handler is defined now or, without a target, that it is gone. What waits for it still goes out. */
  define(topic: string, handler: string, target: Target | undefined): void {
    this.queueFor(topic, handler).define(target);
  }

  add(delivery: Omit<Delivery, 'queuedAt'>): void {
    const { clock, log } = this.context;
    const queue = this.queueFor(delivery.event.topic, delivery.handler);
    queue
      .add(laneOf(delivery), ++this.lastNumber, extended(delivery, { queuedAt: clock.now() }))
      .catch((error) => log.write('error', 'cannot read the outbox', { err: messageOf(error) }));
  }

  /** The delivery, for its handler as that is defined now. */
  retargeted(delivery: Delivery): Delivery {
    return { ...delivery, ...this.queueFor(delivery.event.topic, delivery.handler).current };
  }

  hasBacklog(topic: string, handler: string): boolean {
    return this.queueFor(topic, handler).receiver.backlog > 0;
  }

  retryNow(): void {
    for (const queue of this.queues.values()) queue.receiver.retryNow();
  }

  /** For each handler that is defined or has a backlog. */
  statistics(): QueueStatistics[] {
    const all = [...this.queues.values()].map((queue) => queue.statistics());
    const inUse = all.filter(({ kind, queued }) => kind !== undefined || queued > 0);
    return inUse.sort((a, b) => compareBytes(a.topic, b.topic) || compareBytes(a.handler, b.handler));
  }

  /** Sends what can go without waiting, until `deadline`. The rest stays on disk. */
  async close(deadline: Time): Promise<void> {
    const receivers = (): Receiver[] => [...this.queues.values()].map(({ receiver }) => receiver);
    const stop = (): void => {
      for (const receiver of receivers()) receiver.stop();
      this.stopping.abort(new Error('the server is shutting down'));
    };
    const cancel = this.context.clock.at(deadline, stop);
    const idle = (): Promise<unknown> => Promise.all(receivers().map((receiver) => receiver.idle()));
    await this.context.writes.written();
    await idle();
    cancel();
    stop();
    await idle();
  }

  private queueFor(topic: string, handler: string): HandlerQueue {
    const key = JSON.stringify([topic, handler]);
    const queue = this.queues.get(key) ?? new HandlerQueue(topic, handler, this.context);
    this.queues.set(key, queue);
    return queue;
  }
}

function laneOf({ kind, event }: Pick<Delivery, 'kind' | 'event'>): string {
  return handlerOfKind(kind).isSerial ? '' : event.id;
}

function checkedTarget({ kind, options }: Target): { handler: Handler; options: HandlerOptions } {
  try {
    const handler = handlerOfKind(kind);
    return { handler, options: parseOptions(handler, options) };
  } catch (error) {
    throw new FinalError(`the stored ${kind} handler is not usable: ${messageOf(error)}`);
  }
}
