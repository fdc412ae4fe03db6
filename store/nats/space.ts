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
const REPLICAS_NEED_CLUSTER = 10_074;

/** All that one cluster has in NATS. */
export interface Space {
  readonly nats: Nats;
  readonly commits: CommitLog;
  readonly journal: JournalStream;
  readonly checkpoints: CheckpointObjects;
  readonly recordings: Objects;
}

/** Connects, and makes the streams and buckets that are not there yet. */
export async function openSpace(settings: NatsSettings): Promise<Space> {
  const nats = await Nats.connect(settings);
  try {
    if (!nats.connection.info?.jetstream) throw new Error('the server runs without it; start that with -js');
    const signal = AbortSignal.timeout(PATIENCE_MS);
    const open = <Thing>(make: () => Promise<Thing>): Promise<Thing> =>
      persist(signal, () => make().catch(explain));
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
    const needs = `${settings.replicas} replicas need as many NATS servers, in one cluster`;
    const advice = settings.replicas > 1 ? ` (${needs})` : '';
    throw new Error(`cannot use JetStream: ${messageOf(error)}${advice}`);
  }
}

function explain(error: unknown): never {
  const isHopeless = error instanceof JetStreamApiError && error.code === REPLICAS_NEED_CLUSTER;
  throw isHopeless ? new Final(error.message) : error;
}
