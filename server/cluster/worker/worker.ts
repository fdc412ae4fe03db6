import type { ServerInfo } from '../../../pipeline/alert/service.js';
import { messageOf } from '../../../pipeline/errors.js';
import { keepDoing, persist } from '../../../store/nats/persist.js';
import type { Space } from '../../../store/nats/space.js';
import type { Basics } from '../../basics.js';
import type { Workshop } from '../../workshop.js';
import type { Election } from '../election.js';
import { type Grant, leaderCalls } from '../protocol.js';
import type { Progress } from '../reports.js';
import { Changes } from '../waiting.js';
import { Adoption, type AdoptionParts } from './adoption.js';
import { Lane } from './lane.js';
import type { Membership } from './membership.js';
import { Notices } from './notices.js';
import type { OwnedRun } from './owned-run.js';
import { Saver } from './saver.js';

/** A timer fires at most this late. */
const TICK_MS = 200;
const CHECKPOINT_STEP_MS = 250;
const THROUGHPUT_INTERVAL_MS = 2000;
const BRIEFING_TIMEOUT_MS = 5000;

export interface WorkerParts extends Basics {
  readonly id: string;
  readonly space: Space;
  readonly workshop: Workshop;
  readonly election: Election;
  readonly membership: Membership;
  readonly serverInfo: ServerInfo;
  /** Fires when the member stops. */
  readonly signal: AbortSignal;
  onHopeless(error: Error): void;
}

/** Runs the tasks whose leases this member has. */
export class Worker {
  readonly main: Lane;
  readonly notices: Notices;
  readonly saver: Saver;
  readonly changes = new Changes();
  /** The fencing number of each grant that has been taken up, even if its run has left since. */
  private readonly fences = new Map<string, number>();
  private readonly owned = new Map<string, OwnedRun>();
  private readonly adoptions = new Set<Adoption>();
  private readonly laneParts: AdoptionParts;

  private constructor(
    private readonly parts: WorkerParts,
    start: Progress,
  ) {
    const { id, election, space, signal } = parts;
    const { journal, checkpoints } = space;
    const notices = new Notices(id, election, signal);
    const onFailed = (run: OwnedRun, error: unknown): void => {
      run.drop();
      this.giveUp(run.grant, run.taskId, error);
    };
    this.notices = notices;
    this.saver = new Saver({ ...parts, checkpoints, notices, onFailed });
    this.laneParts = {
      ...{ ...parts, journal, checkpoints, notices, onFailed },
      mayGoOn: () => this.mayGoOn(),
      onStopped: (stopped, at) => this.saver.stop(stopped, at),
      onRefused: (grant, taskId, error) => this.giveUp(grant, taskId, error),
    };
    this.main = new Lane(this.laneParts, start, false);
  }

  static async start(parts: WorkerParts): Promise<Worker> {
    const { space, signal } = parts;
    const position = await persist(signal, () => space.journal.tick());
    const worker = new Worker(parts, { position, time: await space.journal.timeOf(position, signal) });
    worker.begin();
    return worker;
  }

  /** No run is on its way into the main lane. */
  get isSettled(): boolean {
    return this.adoptions.size === 0;
  }

  /** The runs that take points, each with its lane. */
  running(): { run: OwnedRun; lane: Lane }[] {
    const lanes = [this.main, ...[...this.adoptions].flatMap(({ lane }) => lane ?? [])];
    return lanes.flatMap((lane) => lane.runs().map((run) => ({ run, lane })));
  }

  /** Only once it is in the main lane. */
  find(id: string): OwnedRun | undefined {
    return this.main.crew.find(id);
  }

  private begin(): void {
    const { membership, signal } = this.parts;
    membership.onGrants = () => this.follow(membership.grants);
    membership.onGrants();
    signal.addEventListener('abort', () => {
      this.follow([]);
      for (const lane of [this.main, ...[...this.adoptions].map((each) => each.lane)]) lane?.close();
    });
    void this.play();
    void keepDoing(TICK_MS, signal, () => this.tick());
    void keepDoing(CHECKPOINT_STEP_MS, signal, async () => {
      if (membership.isValid) await this.saver.saveIfDue(this.main);
    });
    void keepDoing(THROUGHPUT_INTERVAL_MS, signal, async () => {
      for (const { task } of this.main.runs()) task?.sampleThroughput();
    });
  }

  private async play(): Promise<void> {
    while (!this.main.isClosed) await this.main.playNext();
  }

  private async tick(): Promise<void> {
    // Writes and other members' ticks do as well.
    if (performance.now() - this.main.upToDateAt < TICK_MS / 2) return;
    const played = this.main.position;
    const position = await this.parts.space.journal.tick().catch(() => undefined);
    if (position !== undefined && position <= played)
      this.parts.onHopeless(new Error('NATS has lost the end of the journal; start this member again'));
  }

  private async mayGoOn(): Promise<void> {
    const { membership, signal } = this.parts;
    await this.notices.whenRoom();
    await membership.changes.until(() => membership.isValid, signal);
  }

  private follow(grants: readonly Grant[]): void {
    const granted = new Map(grants.map(({ run, fence }) => [run, fence]));
    for (const [id, fence] of this.fences) {
      if (granted.get(id) === fence) continue;
      this.fences.delete(id);
      this.owned.get(id)?.drop();
      this.owned.delete(id);
    }
    const added = grants.filter(({ run }) => !this.fences.has(run));
    for (const { run, fence } of added) this.fences.set(run, fence);
    if (added.length > 0 && !this.parts.signal.aborted) void this.adopt(added);
  }

  private async adopt(grants: Grant[]): Promise<void> {
    const { election, signal } = this.parts;
    const adoption = new Adoption(this.laneParts, this.main);
    const isHeld = ({ grant }: OwnedRun): boolean => this.fences.get(grant.run) === grant.fence;
    let runs: OwnedRun[] = [];
    this.adoptions.add(adoption);
    try {
      const briefings = await persist(signal, () =>
        election.ask(leaderCalls.brief, grants, BRIEFING_TIMEOUT_MS),
      );
      runs = (await adoption.prepare(briefings)).filter(isHeld);
      for (const run of runs) this.owned.set(run.grant.run, run);
      await adoption.bringIn(runs);
    } catch (error) {
      for (const run of runs) this.laneParts.onFailed(run, error);
    } finally {
      adoption.lane?.close();
      this.adoptions.delete(adoption);
      this.changes.announce();
    }
  }

  private giveUp({ run, fence }: Grant, taskId: string, error: unknown): void {
    if (this.parts.signal.aborted) return;
    this.parts.log.write('error', 'cannot run a task', { task: taskId, err: messageOf(error) });
    this.notices.add({ kind: 'failed', run, fence, reason: messageOf(error) });
  }
}
