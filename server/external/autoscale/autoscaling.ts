import { messageOf } from '../../../pipeline/errors.js';
import { SECOND } from '../../../pipeline/model/duration.js';
import type { AutoscaleService, Scaler, ScaleTarget } from '../../../pipeline/nodes/external/services.js';
import { STOP_GRACE } from '../../../pipeline/pacer.js';
import { didYouMean } from '../../../pipeline/text/suggest.js';
import type { Basics } from '../../basics.js';
import { withoutSecrets } from '../../config/secrets.js';
import type { Section } from '../../config/section.js';
import { ec2Section, kubernetesSection, swarmSection } from '../sections.js';
import { Ec2 } from './ec2.js';
import { Kubernetes, kubernetesAccess } from './kubernetes.js';
import type { Platform, Send } from './platform.js';
import { Swarm } from './swarm.js';

const TIMEOUT = 10 * SECOND;
/** The description of an Auto Scaling group lists all its instances. */
const MOST_ANSWER_BYTES = 16 * 2 ** 20;

/** Makes the calls of the autoscaler nodes. */
export class Autoscaling implements AutoscaleService {
  constructor(private readonly basics: Pick<Basics, 'config' | 'clock' | 'http'>) {}

  open(target: ScaleTarget): Scaler {
    const { config, clock, http } = this.basics;
    const stopping = new AbortController();
    const { signal } = stopping;
    const send: Send = (request) =>
      http.request({ ...request, signal, timeout: TIMEOUT, mostAnswerBytes: MOST_ANSWER_BYTES });
    const call = async <Result>(work: (platform: Platform) => Promise<Result>): Promise<Result> => {
      signal.throwIfAborted();
      try {
        return await work(this.platformFor(target, send));
      } catch (error) {
        throw new Error(withoutSecrets(messageOf(error), config));
      }
    };

    // What is wrong with the settings shows when the task starts, not at its first point.
    this.platformFor(target, send);
    const abort = (): void => stopping.abort(new Error('the task has stopped'));
    return {
      clock,
      abort,
      count: (name) => call((platform) => platform.count(name)),
      setCount: (name, count) => call((platform) => platform.setCount(name, count)),
      async close(pending) {
        const cancel = clock.at(clock.now().plus(STOP_GRACE), abort);
        await pending;
        cancel();
      },
    };
  }

  private platformFor(target: ScaleTarget, send: Send): Platform {
    switch (target.platform) {
      case 'kubernetes':
        return new Kubernetes(
          kubernetesAccess(this.enabled(kubernetesSection, target.cluster)),
          target,
          send,
        );
      case 'swarm':
        return new Swarm(this.enabled(swarmSection, target.cluster), send);
      case 'ec2':
        return new Ec2(this.enabled(ec2Section, target.cluster), send);
    }
  }

  private enabled<Cluster extends { id: string; enabled: boolean }>(
    section: Section<Cluster[]>,
    id: string,
  ): Cluster {
    const clusters = this.basics.config.get(section).filter((cluster) => cluster.enabled);
    const found = clusters.find((cluster) => cluster.id === id);
    if (found) return found;
    const ids = clusters.map((cluster) => cluster.id);
    const lacking = `the configuration has no enabled [[${section.name}]] section`;
    if (id) throw new Error(`${lacking} with the id '${id}'${didYouMean(id, ids, (other) => `'${other}'`)}`);
    throw new Error(
      ids.length > 0 ? `${lacking} without an id; choose one, as in .cluster('${ids[0]}')` : lacking,
    );
  }
}
