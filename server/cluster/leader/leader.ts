import { randomBytes } from 'node:crypto';
import { v4 as uuid } from 'uuid';
import type { Clock } from '../../../pipeline/clock.js';
import { type ClusterIdentity, identityTable } from '../../../store/cluster-tables.js';
import { holdsData } from '../../../store/data-folder.js';
import { ClusterStore } from '../../../store/nats/cluster-store.js';
import { pause } from '../../../store/nats/persist.js';
import { RecordingObjects } from '../../../store/nats/recording-objects.js';
import type { Term } from '../../../store/nats/term.js';
import { put, type Store } from '../../../store/store.js';
import type { Config } from '../../config/config.js';
import { topLevel } from '../../config/sections/top-level.js';
import type { InputPorts } from '../../inputs/inputs.js';
import type { Log } from '../../log.js';
import { replayFolderOf } from '../../recordings/section.js';
import { type Server, type Site, startServices } from '../../services.js';
import { NO_WISHES, type Wishes } from '../protocol.js';
import type { ClusterStatus } from '../status.js';
import { Coordinator } from './coordinator.js';
import type { TermParts } from './parts.js';

const PERMIT_STEP_MS = 50;
/** Each member listens on the configured ports itself, whether or not it leads. */
const NO_PORTS: InputPorts = { open: async () => {}, statistics: () => [], close: async () => {} };

export interface LeaderSetup extends Omit<TermParts, 'store' | 'identity'> {
  readonly file: Config;
  readonly log: Log;
  readonly clock: Clock;
  readonly serverId: string;
}

/** The same services as a single server has, on the cluster's tables, for one term. */
export interface Leader {
  readonly server: Server;
  /** Fires when the term is over. */
  readonly signal: AbortSignal;
  /** No other member can have become the leader yet. */
  isSure(): boolean;
  /** Comes before each request, which then sees what all earlier writes have caused. */
  refresh(wishes: Wishes): Promise<void>;
  status(): ClusterStatus;
  seeOffLeavers(limitMs: number): Promise<void>;
}

export async function openLeader(setup: LeaderSetup): Promise<Leader> {
  const { file, log, clock, space, term, serverId } = setup;
  const store = await ClusterStore.open(space.nats, term, (problem) => log.write('error', problem));
  const identity = await identityIn(store, setup);
  const site: Site<Coordinator> = {
    store,
    ids: { clusterId: identity.clusterId, serverId },
    recordings: new RecordingObjects(replayFolderOf(file), space.recordings),
    mayDeliver: (stopping) => whenSure(term, stopping),
    refresh: ({ overview }) =>
      overview.refresh({ ...NO_WISHES, tasks: true, wantsReports: true, wantsCounts: true }),
    ports: () => NO_PORTS,
    openExecution: async (execution) => new Coordinator({ ...setup, store, identity }, execution),
  };
  const server = await startServices(file, site, log, clock);
  const { live } = server;
  return {
    server: { ...server, reloadSideloads: () => live.reloadSideloads() },
    signal: term.signal,
    isSure: () => term.isSure,
    refresh: (wishes) => live.overview.refresh(wishes),
    status: () => live.overview.status(),
    seeOffLeavers: (limitMs) => live.seeOffLeavers(limitMs),
  };
}

export function newIdentity(clusterId: string = uuid()): ClusterIdentity {
  return { clusterId, secret: randomBytes(32).toString('base64url') };
}

async function identityIn(store: Store, { file, log }: LeaderSetup): Promise<ClusterIdentity> {
  const known = await store.get(identityTable, '');
  if (known) return known;
  if (holdsData(file.get(topLevel).data_dir)) {
    const hint = 'to take it along, stop the members and run kapacitord move-to-cluster';
    log.write('warn', "the new cluster starts without the single server's data in data_dir", {
      service: 'cluster',
      hint,
    });
  }
  const identity = newIdentity();
  await store.commit([put(identityTable, '', identity)]);
  return identity;
}

/** A leader that was paused must not send an old event after its successor has sent newer ones. */
async function whenSure(term: Term, stopping: AbortSignal): Promise<void> {
  while (!term.isSure) {
    await pause(PERMIT_STEP_MS, stopping);
    stopping.throwIfAborted();
  }
}
