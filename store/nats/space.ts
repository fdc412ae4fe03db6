import { JetStreamApiError } from '@nats-io/jetstream';
import { messageOf } from '../../pipeline/errors.js';
import { Bucket } from './bucket.js';
import { CheckpointObjects } from './checkpoint-objects.js';
import { BUCKETS } from './cluster-store.js';
import { CommitLog } from './commit-log.js';
import { Nats, type NatsSettings } from './connection.js';
import { JournalStream } from './journal-stream.js';
import { Objects } from './objects.js';
import { Final, persist } from './persist.js';

/** NATS servers that have just started take some seconds to elect their leader. */
const PATIENCE_MS = 20_000;
const QUIET_WAIT_MS = 1000;
const REPLICAS_NEED_CLUSTER = 10_074;

/** All that one cluster has in NATS. */
export interface Space {
  readonly nats: Nats;
  readonly commits: CommitLog;
  readonly journal: JournalStream;
  readonly checkpoints: CheckpointObjects;
  readonly recordings: Objects;
}

/** Connects, and makes the streams and buckets that are not there yet. `onWait` learns why that is slow. */
export async function openSpace(settings: NatsSettings, onWait?: (problem: string) => void): Promise<Space> {
  const nats = await Nats.connect(settings);
  let quietUntil = performance.now() + QUIET_WAIT_MS;
  function onFailure(error: unknown): never {
    if (error instanceof JetStreamApiError && error.code === REPLICAS_NEED_CLUSTER)
      throw new Final(error.message);
    if (performance.now() < quietUntil) throw error;
    quietUntil = Number.POSITIVE_INFINITY;
    onWait?.(`waiting for JetStream: ${withAdvice(error, settings)}`);
    throw error;
  }
  try {
    if (!nats.connection.info?.jetstream) throw new Error('the server runs without it; start that with -js');
    const signal = AbortSignal.timeout(PATIENCE_MS);
    const open = <Thing>(make: () => Promise<Thing>): Promise<Thing> =>
      persist(signal, () => make().catch(onFailure));
    const [commits, journal, checkpoints, recordings] = await Promise.all([
      open(() => CommitLog.open(nats)),
      open(() => JournalStream.open(nats)),
      open(() => Objects.open(nats, 'checkpoints')),
      open(() => Objects.open(nats, 'recordings')),
      ...Object.values(BUCKETS).map((bucket) => open(() => Bucket.create(nats, bucket))),
    ]);
    return { nats, commits, journal, checkpoints: new CheckpointObjects(checkpoints), recordings };
  } catch (error) {
    await nats.close();
    throw new Error(`cannot use JetStream: ${withAdvice(error, settings)}`);
  }
}

function withAdvice(error: unknown, { replicas }: NatsSettings): string {
  const advice = replicas > 1 ? ` (${replicas} replicas need as many NATS servers, in one cluster)` : '';
  return messageOf(error) + advice;
}
