// Moves a single server's data into a cluster. The data folder stays as it is.
import { createReadStream } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { v4 as uuid } from 'uuid';
import { toMilliseconds } from '../../pipeline/model/duration.js';
import { clusterRunsTable, identityTable, isClusterTable, leasesTable } from '../../store/cluster-tables.js';
import { type DataFolder, holdsData, openDataFolder } from '../../store/data-folder.js';
import type { Checkpoint } from '../../store/journal/checkpoint.js';
import { ClusterStore } from '../../store/nats/cluster-store.js';
import { persist } from '../../store/nats/persist.js';
import type { Space } from '../../store/nats/space.js';
import { Term } from '../../store/nats/term.js';
import { type Operation, splitKey, toOperation } from '../../store/operations.js';
import { raisedTable, syncMarkTable } from '../../store/raised-table.js';
import { fileNameOf, RecordingFolder } from '../../store/recordings/folder.js';
import { type Change, put } from '../../store/store.js';
import { tasksTable } from '../../store/tasks-table.js';
import type { Config } from '../config/config.js';
import { topLevel } from '../config/sections/top-level.js';
import { journalSection } from '../journal/section.js';
import { replayFolderOf } from '../recordings/section.js';
import { connectToCluster } from './connect.js';
import { newIdentity } from './leader/leader.js';
import { clusterSection } from './section.js';

const NAME = 'move-to-cluster';
const PATIENCE_MS = 20_000;
const WATCHING_STEP_MS = 200;
/** These serve only one machine's recovery. */
const LEFT_BEHIND = [raisedTable.name, syncMarkTable.name];

export interface Moved {
  readonly tasks: number;
  readonly records: number;
  readonly recordings: number;
}

interface Move {
  readonly config: Config;
  readonly folder: DataFolder;
  readonly checkpoint: Checkpoint | undefined;
  readonly space: Space;
  onProblem(problem: string): void;
}

/** All the tables arrive in one commit, so a move that fails can simply be made again. */
export async function moveToCluster(config: Config, onProblem: (problem: string) => void): Promise<Moved> {
  const path = config.get(topLevel).data_dir;
  if (!config.get(clusterSection).enabled)
    throw new Error('the configuration needs enabled = true in [cluster]');
  if (!holdsData(path)) throw new Error(`${path} holds no data of a single server`);
  const folder = await openDataFolder(path, onProblem);
  try {
    const checkpoint = await folder.checkpoints.load();
    await checkStoppedCleanly(config, folder, checkpoint);
    const space = await connectToCluster(config, NAME, onProblem);
    return await moveInto({ config, folder, checkpoint, space, onProblem }).finally(() => space.nats.close());
  } finally {
    await folder.store.close();
  }
}

async function checkStoppedCleanly(
  config: Config,
  folder: DataFolder,
  checkpoint: Checkpoint | undefined,
): Promise<void> {
  const settings = config.get(journalSection);
  const after = checkpoint?.head.position ?? 0;
  const journal = await folder.openJournal(
    { mostBytes: settings['max-size'], longest: settings['max-age'] },
    after,
  );
  try {
    for await (const { entry } of journal.read({ after })) {
      if (entry.kind === 'answered' || entry.kind === 'downtime') continue;
      const advice = 'start it once without [cluster], so that it recovers, and stop it with SIGTERM';
      throw new Error(`the server was not stopped cleanly; ${advice}`);
    }
  } finally {
    await journal.close();
  }
}

async function moveInto(move: Move): Promise<Moved> {
  const { space, folder, onProblem } = move;
  const term = await takeLead(move);
  try {
    const store = await ClusterStore.open(space.nats, term, onProblem);
    if (store.records((table) => !isClusterTable(table)).length > 0)
      throw new Error(
        `the cluster ${space.nats.settings.namespace} holds data already; choose a new namespace`,
      );
    const recordings = await copyRecordings(move);
    const records = await recordsOf(folder);
    const own = [put(identityTable, '', newIdentity(folder.clusterId)), ...(await leasesOf(move))];
    await store.commitOperations([...records, ...own.map(toOperation)]);
    const tasks = records.filter(({ key }) => splitKey(key)[0] === tasksTable.name).length;
    return { tasks, records: records.length, recordings };
  } finally {
    await term.resign(PATIENCE_MS);
  }
}

/** A leader that has not resigned gets a lease to show that it lives. */
async function takeLead({ config, space: { commits } }: Move): Promise<Term> {
  const leaseMs = toMilliseconds(config.get(clusterSection).lease);
  const signal = AbortSignal.timeout(leaseMs + PATIENCE_MS);
  const look = (): ReturnType<typeof commits.last> => persist(signal, () => commits.last(signal));
  const last = await look();
  const vacantAt = performance.now() + (last?.hasResigned === false ? leaseMs : 0);
  while (performance.now() < vacantAt && (await look())?.sequence === last?.sequence)
    await sleep(WATCHING_STEP_MS);
  const term = await Term.claim(
    commits,
    { id: uuid(), name: NAME, address: '', certificate: '' },
    { last, leaseMs, signal },
  );
  if (!term) throw new Error('the cluster has members that are running; stop them first');
  return term;
}

async function copyRecordings({ config, space }: Move): Promise<number> {
  const folder = new RecordingFolder(replayFolderOf(config));
  const files = await folder.survey();
  for (const file of files) {
    const path = await folder.fetch(file);
    await persist(AbortSignal.timeout(PATIENCE_MS), () =>
      space.recordings.put(fileNameOf(file), createReadStream(path)),
    );
  }
  return files.length;
}

async function recordsOf({ store }: DataFolder): Promise<Operation[]> {
  const snapshot = await store.snapshot();
  const records: Operation[] = [];
  for await (const [key, value] of snapshot.records()) {
    if (!LEFT_BEHIND.includes(splitKey(key)[0])) records.push({ key, value });
  }
  await snapshot.close();
  return records;
}

/** The runs go on from the checkpoint. The time until a member starts is downtime to them. */
async function leasesOf({ checkpoint, space }: Move): Promise<Change[]> {
  if (!checkpoint?.runs.length) return [];
  const { head, runs } = checkpoint;
  const packed = await space.checkpoints.pack(
    new Map(runs.map(({ run, snapshot }) => [run.id, { snapshot, open: undefined }])),
  );
  const signal = AbortSignal.timeout(PATIENCE_MS);
  const name = await space.checkpoints.save(packed, signal);
  const origin = {
    position: await persist(signal, () => space.journal.tick()),
    time: head.time,
    checkpoint: name,
  };
  return runs.flatMap(({ run }) => [
    put(clusterRunsTable, run.id, { run, startedAt: head.time }),
    put(leasesTable, run.id, { fence: 0, origin, isEnding: false }),
  ]);
}
