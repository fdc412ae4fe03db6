import { setImmediate as nextTurn } from 'node:timers/promises';
import { MINUTE } from '../../pipeline/model/duration.js';
import type { AutoscaleService, PaceService } from '../../pipeline/nodes/external/services.js';
import type { HttpService } from '../../pipeline/nodes/outputs/http-service.js';
import type { Services } from '../../pipeline/run/services.js';
import type { FunctionService } from '../../pipeline/v01/function-service.js';
import type { Basics } from '../basics.js';
import { Clusters } from '../influx/clusters.js';
import { HttpPosts } from '../net/http-posts.js';
import { SendQueues, STOP_GRACE } from '../net/send-queue.js';
import { dryOutputs } from './dry-run.js';

const LONGEST_LAST_SENDING = 10 * MINUTE;

/** One replay's ways out. It has queues of its own, so that it can wait for them and cut them off. */
export class Outputs {
  readonly services: Services;
  private readonly queues: SendQueues;
  private readonly calls = new Set<Promise<unknown>>();
  /** Ends the wait for calls, which cannot themselves be cut off. */
  private giveUp: (() => void) | undefined;

  constructor(
    { config, http, clock }: Basics,
    { sideload, autoscale, functions }: Services,
    isDryRun: boolean,
    private readonly signal: AbortSignal,
  ) {
    this.queues = new SendQueues(clock);
    const posts = new HttpPosts(config, http, this.queues);
    const influx = new Clusters(config, http, this.queues);
    const outward = isDryRun
      ? dryOutputs(posts, influx)
      : { influx, http: this.watchPosts(posts), autoscale: autoscale && this.watchScaling(autoscale) };
    const pace: PaceService = { waitFor: (work) => void this.watch(work) };
    this.services = { ...outward, pace, sideload, functions: functions && this.watchFunctions(functions) };
    signal.addEventListener('abort', () => {
      this.giveUp?.();
      this.queues.ending.abort(signal.reason);
      void this.close();
    });
  }

  /** Waits until all is sent and answered, except by receivers that are down. */
  async catchUp(): Promise<void> {
    const { clock, busy } = this.queues;
    while (this.calls.size > 0 && !this.signal.aborted) {
      await new Promise<void>((resolve) => {
        this.giveUp = resolve;
        void Promise.allSettled(this.calls).then(() => resolve());
      });
      // A node makes its next call only once the last is through.
      await nextTurn();
    }
    for (let isSlow = true; isSlow && busy.size > 0 && !this.signal.aborted; ) {
      const start = clock.now();
      await Promise.all([...busy].map((queue) => queue.settle()));
      isSlow = clock.now().since(start) >= STOP_GRACE;
    }
  }

  /** Gives what is still queued one more try. */
  close(): Promise<void> {
    return this.queues.close(this.queues.clock.now().plus(LONGEST_LAST_SENDING));
  }

  private watch<Answer>(call: Promise<Answer>): Promise<Answer> {
    this.calls.add(call);
    return call.finally(() => this.calls.delete(call));
  }

  private watchPosts(service: HttpService): HttpService {
    return {
      endpoint: (name) => service.endpoint(name),
      open: (onError) => {
        const sender = service.open(onError);
        return { ...sender, send: (post) => this.watch(sender.send(post)) };
      },
    };
  }

  private watchScaling(service: AutoscaleService): AutoscaleService {
    return {
      open: (target) => {
        const scaler = service.open(target);
        return {
          count: (name) => this.watch(scaler.count(name)),
          setCount: (name, count) => this.watch(scaler.setCount(name, count)),
          close: (pending) => scaler.close(pending),
        };
      },
    };
  }

  private watchFunctions(service: FunctionService): FunctionService {
    return {
      open: (file, listener) => {
        const process = service.open(file, listener);
        return {
          ask: (request, read) => this.watch(process.ask(request, read)),
          close: (pending) => process.close(pending),
        };
      },
    };
  }
}
