import { MINUTE } from '../../pipeline/model/duration.js';
import type { Services } from '../../pipeline/run/services.js';
import type { Basics } from '../basics.js';
import { Clusters } from '../influx/clusters.js';
import { HttpPosts } from '../net/http-posts.js';
import { SendQueues } from '../net/send-queue.js';
import { dryOutputs } from './dry-run.js';

const LONGEST_LAST_SENDING = 10 * MINUTE;

/** One replay's ways out. It has queues of its own, so that it can cut them off. */
export class Outputs {
  readonly services: Services;
  private readonly queues: SendQueues;

  constructor(
    { config, http, clock }: Basics,
    { sideload, autoscale, functions }: Services,
    isDryRun: boolean,
    signal: AbortSignal,
  ) {
    this.queues = new SendQueues(clock, true);
    const posts = new HttpPosts(config, http, this.queues);
    const influx = new Clusters(config, http, this.queues);
    const outward = isDryRun ? dryOutputs(posts, influx) : { influx, http: posts, autoscale };
    this.services = { ...outward, sideload, functions };
    signal.addEventListener('abort', () => {
      this.queues.ending.abort(signal.reason);
      void this.close();
    });
  }

  /** Gives what is still queued one more try. */
  close(): Promise<void> {
    return this.queues.close(this.queues.clock.now().plus(LONGEST_LAST_SENDING));
  }
}
