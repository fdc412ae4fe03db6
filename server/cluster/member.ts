import { setMaxListeners } from 'node:events';
import { v4 as uuid } from 'uuid';
import type { Clock } from '../../pipeline/clock.js';
import { toMilliseconds } from '../../pipeline/model/duration.js';
import { serverIdOf } from '../../store/data-folder.js';
import { MemoryStore } from '../../store/memory-store.js';
import type { Holder } from '../../store/nats/commit-log.js';
import { pause } from '../../store/nats/persist.js';
import type { Space } from '../../store/nats/space.js';
import type { Basics } from '../basics.js';
import type { Config } from '../config/config.js';
import { httpSection } from '../config/sections/http.js';
import { restrictSection } from '../config/sections/restrict.js';
import { topLevel } from '../config/sections/top-level.js';
import { Unavailable } from '../errors.js';
import { checkDisabledKinds } from '../handlers/check-disabled.js';
import { Ports } from '../inputs/ports.js';
import { journalSection } from '../journal/section.js';
import type { Log } from '../log.js';
import { HttpClient } from '../net/http-client.js';
import { openWorkshop, type Workshop } from '../workshop.js';
import { Calls } from './calls.js';
import { connectToCluster } from './connect.js';
import { Election } from './election.js';
import { FrontDoor } from './front-door.js';
import type { Leader } from './leader/leader.js';
import { Leadership } from './leadership.js';
import { memberCalls } from './protocol.js';
import { clusterSection } from './section.js';
import { SharedSettings } from './shared-settings.js';
import { answerLeader } from './worker/answers.js';
import { Membership } from './worker/membership.js';
import { Worker } from './worker/worker.js';

/** Enough for the lease of a leader that has died to run out, and for its successor to load a large cluster. */
const JOINING_MARGIN_MS = 20_000;
const LONGEST_HANDING_BACK_MS = 8000;
const HANDING_BACK_STEP_MS = 50;

/** Where the other members reach this one's API. */
export type Whereabouts = Pick<Holder, 'address' | 'certificate'> & { readonly port: number };

interface MemberBasics extends Basics {
  readonly config: SharedSettings;
  readonly file: Config;
  readonly serverId: string;
  readonly name: string;
}

/** One server of a cluster. It takes writes, runs its share of the tasks, and leads when no other does. */
export class Member {
  readonly ingest: FrontDoor;
  /** Rejects if the member cannot go on. */
  readonly failure: Promise<never>;
  private readonly ports: Ports;
  private readonly id = uuid();
  private readonly calls: Calls;
  private readonly working = new AbortController();
  private readonly leading = new AbortController();
  private hasFailed = false;
  private fail: (error: unknown) => void = () => {};
  private joined:
    | { election: Election; membership: Membership; leadership: Leadership; elections: Promise<void> }
    | undefined;

  private constructor(
    readonly basics: MemberBasics,
    private readonly space: Space,
    private readonly workshop: Workshop,
  ) {
    this.ingest = new FrontDoor(space.journal, basics.clock, workshop.catalog, basics.log);
    this.ports = new Ports({ ...basics, ingest: this.ingest });
    this.calls = new Calls(space.nats, this.id);
    this.failure = new Promise((_, reject) => {
      this.fail = reject;
    });
    this.failure.catch(() => {
      this.hasFailed = true;
    });
    setMaxListeners(0, this.working.signal, this.leading.signal);
    void space.nats.watch((isConnected, server) => {
      const message = isConnected ? 'connected to NATS again' : 'lost the connection to NATS';
      basics.log.write(isConnected ? 'info' : 'warn', message, { service: 'cluster', server });
    });
  }

  /** It takes writes at once, and does the rest from `join` on. */
  static async open(file: Config, log: Log, clock: Clock): Promise<Member> {
    checkDisabledKinds(file);
    if (!file.get(journalSection).enabled)
      throw new Error('a cluster needs its journal: set enabled = true in [journal]');
    const serverId = await serverIdOf(file.get(topLevel).data_dir);
    const name = file.get(clusterSection).name || serverId;
    const http = new HttpClient(file.get(restrictSection)['blacklist-cidrs']);
    const basics = {
      config: new SharedSettings(file, { log, clock, http }),
      log,
      clock,
      http,
      file,
      serverId,
      name,
    };
    // Agents' snapshots go into the checkpoints, so their table need not last.
    const workshop = await openWorkshop(basics, new MemoryStore((problem) => log.write('error', problem)));
    const space = await connectToCluster(file, name, (problem) => log.write('warn', problem));
    return new Member(basics, space, workshop);
  }

  /** With it a member vouches for a request that it passes on. */
  get secret(): string | undefined {
    return this.joined?.membership.identity?.secret;
  }

  /** Throws `Unavailable` while the member can do nothing at all. */
  checkConnected(): void {
    if (this.space.nats.isCutOff)
      throw new Unavailable(`the member ${this.basics.name} has lost its connection to NATS`);
  }

  /** Throws unless it has joined. */
  get view(): { readonly election: Election; readonly leadership: Leadership; readonly id: string } {
    if (!this.joined) throw new Error('the member has not joined');
    return { ...this.joined, id: this.id };
  }

  /** Resolves once it has a lease and is ready for tasks. */
  async join(whereabouts: Whereabouts): Promise<void> {
    const { basics, space, workshop, calls, id, ports } = this;
    const { signal } = this.working;
    const leaseMs = toMilliseconds(basics.file.get(clusterSection).lease);
    const { election, membership } = this.beginElections(whereabouts, leaseMs);
    calls.serve(memberCalls.ping, signal, () => null);
    calls.serve(memberCalls.nudge, signal, () => membership.renew().then(() => null));
    void membership.run(signal);
    const hasLease = membership.changes.until(() => membership.isValid, leaseMs + JOINING_MARGIN_MS);
    await Promise.race([hasLease, this.failure]);
    if (!membership.identity) throw new Error(`cannot join the cluster: ${membership.problem}`);

    const { serverId, file } = basics;
    const serverInfo = {
      hostname: file.get(topLevel).hostname,
      clusterId: membership.identity.clusterId,
      serverId,
    };
    const parts = {
      ...basics,
      id,
      space,
      workshop,
      election,
      membership,
      serverInfo,
      signal,
      onHopeless: this.fail,
    };
    answerLeader({ ...parts, calls, ports, frontDoor: this.ingest, worker: await Worker.start(parts) });
    await ports.open();
    await Promise.race([this.whenLed(), this.failure]);
    const { namespace } = space.nats.settings;
    basics.log.write('info', 'joined the cluster', { service: 'cluster', namespace, member: basics.name });
  }

  /** At SIGHUP. */
  async reload(): Promise<void> {
    const leader = this.joined?.leadership.leader;
    if (leader) void leader.server.loadFolder.load();
    else {
      const fields = { service: 'cluster', leader: this.joined?.election.leader?.name };
      this.basics.log.write(
        'warn',
        'only the leader reads the load folder, so signal that member too',
        fields,
      );
    }
    await this.workshop.external.reloadSideloads();
  }

  /** Hands its tasks to the others and, if it leads, lets one of them take over. */
  async close(): Promise<void> {
    const { basics, workshop } = this;
    await this.ports.close();
    if (this.joined?.membership.identity && !this.hasFailed) await this.handBack(this.joined.membership);
    this.working.abort();
    this.leading.abort();
    const deadline = basics.clock.now().plus(basics.file.get(httpSection)['shutdown-timeout']);
    await Promise.all([workshop.queues.close(deadline), this.joined?.elections]);
    await basics.http.close();
    await this.space.nats.close();
  }

  private beginElections(
    { port, ...whereabouts }: Whereabouts,
    leaseMs: number,
  ): NonNullable<Member['joined']> {
    const { basics, space, calls, fail } = this;
    const self = { id: this.id, name: basics.name, ...whereabouts };
    const shared = { self, calls, leaseMs, log: basics.log };
    const leadership = new Leadership({
      ...{ ...basics, ...shared, space, ingest: this.ingest, signal: this.leading.signal },
      graceMs: toMilliseconds(basics.file.get(httpSection)['shutdown-timeout']),
      onServing: () => void membership.renew(),
      onLeading: (leader: Leader) => leader.server.inputs.start(port),
      // A member that has never had a lease is still starting, and had better say what is wrong.
      onFailure: (error) => membership.identity ?? fail(error),
    });
    const election = new Election({
      ...shared,
      commits: space.commits,
      lead: (term, previous) => leadership.lead(term, previous),
      onHopeless: fail,
    });
    const membership = new Membership({ ...shared, election, settings: basics.config, onRefused: fail });
    this.joined = { election, membership, leadership, elections: election.run(this.leading.signal) };
    return this.joined;
  }

  /** If it is the leader itself, its services are up by then. */
  private async whenLed(): Promise<void> {
    const { election, leadership } = this.view;
    const isReady = (): boolean => election.leader?.id !== this.id || leadership.leader !== undefined;
    await leadership.changes.until(isReady, JOINING_MARGIN_MS);
  }

  private async handBack(membership: Membership): Promise<void> {
    membership.isLeaving = true;
    const giveUpAt = performance.now() + LONGEST_HANDING_BACK_MS;
    const isDone = (): boolean => membership.problem === undefined && membership.grants.length === 0;
    for (await membership.renew(); !isDone() && performance.now() < giveUpAt; await membership.renew())
      await pause(HANDING_BACK_STEP_MS, this.working.signal);
  }
}
