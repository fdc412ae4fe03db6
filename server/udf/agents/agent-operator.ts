import { z } from 'zod';
import { repeat } from '../../../pipeline/clock.js';
import { messageOf, PointError } from '../../../pipeline/errors.js';
import type { Message } from '../../../pipeline/model/batch.js';
import { type Duration, formatGoDuration, SECOND } from '../../../pipeline/model/duration.js';
import { Pacer, STOP_GRACE, within } from '../../../pipeline/pacer.js';
import type { Counter, NodeContext, Operator } from '../../../pipeline/run/operator.js';
import { pauseAfter } from '../../net/backoff.js';
import { IncomingData } from '../protocol/incoming.js';
import type { Option } from '../protocol/messages.js';
import { encodeData } from '../protocol/outgoing.js';
import { Backlog } from './backlog.js';
import type { LatestSnapshot } from './latest-snapshot.js';
import { RecentInput } from './recent-input.js';
import { type Agent, Complaint, Session, Unreachable } from './session.js';

const LONGEST_STOP = 20 * SECOND;
/** After a run of this length, the pauses between restarts begin again with the shortest. */
const HEALTHY_RUN = 10 * SECOND;

const savedBytes = z.codec(z.string(), z.custom<Buffer>(), {
  decode: (base64) => Buffer.from(base64, 'base64'),
  encode: (bytes) => bytes.toString('base64'),
});
const savedBacklog = z.array(z.object({ bytes: savedBytes, messageCount: z.int() }));
const savedRecent = z.object({ chunks: z.array(savedBytes), passed: z.int() });

interface AgentSetup {
  readonly agent: Agent;
  readonly options: readonly Option[];
  readonly snapshot: LatestSnapshot;
  /** Zero for no snapshots. */
  readonly snapshotInterval: Duration;
}

/** A node whose work an agent does. It keeps the agent running for as long as the task does. */
export class AgentOperator implements Operator {
  private readonly backlog = new Backlog();
  private readonly recent = new RecentInput();
  private readonly pacer: Pacer;
  private readonly restarts: Counter;
  /** The current one, and those that have failed but not yet gone. */
  private readonly sessions = new Set<Session>();
  /** Set while an agent is initialized and restored. */
  private ready: Session | undefined;
  /** Resolves once the latest start has made an agent ready, or has failed. */
  private started: Promise<unknown> = Promise.resolve();
  /** The agent was given something after it had last caught up. */
  private isBehind = false;
  private lastFailure = '';
  private supervising: Promise<void> | undefined;
  private isStopping = false;
  private isSuspending = false;
  /** The state is final, whatever becomes of the agent. */
  private isReleased = false;
  private isFlushPlanned = false;
  private endPause: (() => void) | undefined;

  constructor(
    private readonly setup: AgentSetup,
    private readonly node: NodeContext,
  ) {
    this.restarts = node.counter('restarts');
    this.pacer = new Pacer(node.isReplay ? undefined : setup.agent.clock);
    node.keep(savedBacklog, this.backlog);
    node.keep(savedRecent, this.recent);
  }

  /** A first `init` that fails means wrong options, but a socket may just not be there yet. */
  async begin(): Promise<void> {
    const { snapshot, snapshotInterval } = this.setup;
    const { clock } = this.node;
    await snapshot.load();
    const first = this.initialize();
    await first.catch((error) => {
      if (!(error instanceof Unreachable)) throw error;
    });
    this.isBehind = true;
    this.supervising = this.supervise(first);
    if (snapshotInterval > 0) {
      repeat(clock, clock.now().plus(snapshotInterval), snapshotInterval, () => this.mark());
    }
  }

  point(message: Message): void {
    if (this.backlog.isFull) {
      const cause = (!this.ready && this.lastFailure) || `@${this.setup.agent.name} does not keep up`;
      throw new PointError(`${this.backlog.size} messages are waiting, so this one is dropped: ${cause}`);
    }
    this.backlog.add(encodeData(message));
    this.isBehind = true;
    if (this.isFlushPlanned) return;
    this.isFlushPlanned = true;
    void Promise.resolve().then(() => this.flush());
  }

  batch(message: Message): void {
    this.point(message);
  }

  // The agent hears of neither barriers nor deletions, so they would not hold for what it sends.
  barrier(): void {}
  deletion(): void {}

  caughtUp(): Promise<void> | undefined {
    return this.isBehind ? this.pacer.waitFor(() => this.workedThrough()) : undefined;
  }

  async suspend(): Promise<void> {
    const { agent, snapshot } = this.setup;
    this.isStopping = true;
    this.isSuspending = true;
    this.endPause?.();
    this.flush();
    await within(agent.clock, STOP_GRACE, Promise.resolve(this.supervising));
    this.release();
    await snapshot.stored;
  }

  async finish(): Promise<void> {
    const { agent, snapshot } = this.setup;
    this.isStopping = true;
    const cancel = agent.clock.at(agent.clock.now().plus(LONGEST_STOP), () => {
      const reason = `had not finished ${formatGoDuration(LONGEST_STOP)} after the task was stopped`;
      for (const session of this.sessions) session.fail(reason);
    });
    this.endPause?.();
    this.flush();
    await this.supervising;
    cancel();
    await snapshot.stored;
    if (this.backlog.size > 0) {
      this.node.log('error', 'stopped with messages that the agent never got', { count: this.backlog.size });
    }
  }

  release(): void {
    this.isReleased = true;
    this.isStopping = true;
    this.endPause?.();
    for (const session of this.sessions) session.kill();
  }

  private async supervise(first: Promise<Session>): Promise<void> {
    const { clock } = this.setup.agent;
    let failures = 0;
    for (let starting = first; ; starting = this.initialize()) {
      const healthyAt = clock.now().plus(HEALTHY_RUN);
      let wasReady = false;
      const restored = starting.then((session) => this.restore(session));
      this.started = restored.catch(() => {});
      const failure = await restored
        .then((session) => {
          wasReady = true;
          return this.feed(session);
        })
        .catch((error: unknown) => error);
      if (failure === undefined || this.isReleased) return;
      // The cause may be among what the agent was given, so no later one gets that again.
      if (wasReady) this.recent.clear();
      this.lastFailure = messageOf(failure);
      this.node.fail(failure);
      if (this.isStopping) return;
      failures = wasReady && clock.now().isAfter(healthyAt) ? 1 : failures + 1;
      await this.pause(pauseAfter(failures, failure));
      // A stop cuts the pause short, to give the messages that wait one last chance.
      if (this.isReleased || (this.isStopping && this.backlog.size === 0)) return;
      this.restarts.value++;
    }
  }

  private async initialize(): Promise<Session> {
    const { agent, options } = this.setup;
    const { node } = this;
    const incoming = new IncomingData();
    const session = new Session(agent, {
      onLog: (text) => node.log('info', 'UDF log', { text }),
      onDrain: () => this.flush(),
      onResponse: (response) => {
        this.pacer.noteProgress();
        if (response.snapshot) this.takeSnapshot(response.snapshot.snapshot);
        const message = incoming.add(response);
        if (message && this.isNew(session)) node.send(message);
      },
    });
    this.sessions.add(session);
    session.gone.then(() => this.sessions.delete(session));
    const { success, error } = await session.ask('init', { options, taskId: node.taskId, nodeId: node.name });
    if (!success) throw session.fail(`refused its options: ${error}`, Complaint);
    return session;
  }

  private takeSnapshot(bytes: Uint8Array): void {
    this.setup.snapshot.set(bytes);
    this.reachMark();
  }

  private reachMark(): void {
    this.recent.reachMark();
    if (this.recent.wantsMark) this.mark();
  }

  /** Asked once for each message. What an agent lets go of after its last snapshot is in that snapshot too. */
  private isNew(session: Session): boolean {
    const isPastLastMark = this.isSuspending && !session.isOpen && !this.recent.awaitsMark;
    if (isPastLastMark && this.setup.snapshot.bytes.length > 0) return false;
    return this.recent.admitsMessage();
  }

  /** A snapshot that the agent refuses is dropped, or it would never run again. */
  private async restore(session: Session): Promise<Session> {
    const { snapshot } = this.setup;
    if (snapshot.bytes.length === 0) return session;
    try {
      const { success, error } = await session.ask('restore', { snapshot: snapshot.bytes });
      if (!success) throw session.fail(`refused its snapshot, and starts without: ${error}`, Complaint);
      return session;
    } catch (error) {
      if (error instanceof Complaint) snapshot.set(new Uint8Array());
      throw error;
    }
  }

  /** Gives the session's failure, if it has one. */
  private async feed(session: Session): Promise<Error | undefined> {
    const { chunks } = this.recent.save();
    for (const chunk of chunks) session.write(chunk);
    if (chunks.length === 0) this.recent.endRepeats();
    else session.ping((isAnswered) => isAnswered && this.recent.endRepeats());
    this.ready = session;
    this.flush();
    const failure = await session.outcome;
    this.ready = undefined;
    return failure;
  }

  private flush(): void {
    this.isFlushPlanned = false;
    const session = this.ready;
    while (session?.takesData) {
      const chunk = this.backlog.take();
      if (!chunk) break;
      session.write(chunk);
      this.recent.add(chunk);
      this.pacer.noteProgress();
      if (this.recent.wantsMark) this.mark();
    }
    if (!this.isStopping || this.backlog.size > 0) return;
    this.mark();
    session?.close();
  }

  /** Resolves once the agent has worked through all that it was given, or is down. */
  private async workedThrough(): Promise<void> {
    await this.started;
    const session = this.ready;
    let isUp = true;
    while (isUp && session && this.backlog.size > 0) isUp = await session.roundTrip();
    this.isBehind = false;
    await session?.roundTrip();
  }

  /** Asks for a snapshot or, if those are off, only for word that the input so far is through. */
  private mark(): void {
    const session = this.ready;
    if (!session?.isOpen) return;
    this.recent.mark();
    if (this.setup.snapshotInterval > 0) session.send({ snapshot: {} });
    else session.ping((isAnswered) => isAnswered && this.reachMark());
  }

  private pause(duration: Duration): Promise<void> {
    const { clock } = this.setup.agent;
    return new Promise((resolve) => {
      const cancel = clock.at(clock.now().plus(duration), resolve);
      this.endPause = () => {
        cancel();
        resolve();
      };
    });
  }
}
