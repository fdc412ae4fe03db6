import { repeat } from '../../../pipeline/clock.js';
import { messageOf, PointError } from '../../../pipeline/errors.js';
import type { Message } from '../../../pipeline/model/batch.js';
import { type Duration, formatGoDuration, SECOND } from '../../../pipeline/model/duration.js';
import type { PaceService } from '../../../pipeline/nodes/external/services.js';
import type { Counter, NodeContext, Operator } from '../../../pipeline/run/operator.js';
import { pauseAfter } from '../../net/backoff.js';
import { IncomingData } from '../protocol/incoming.js';
import type { Option } from '../protocol/messages.js';
import { encodeData } from '../protocol/outgoing.js';
import { Backlog } from './backlog.js';
import type { LatestSnapshot } from './latest-snapshot.js';
import { type Agent, Complaint, Session, Unreachable } from './session.js';

/** It leaves a server that shuts down the time to send its alerts. */
const LONGEST_STOP = 20 * SECOND;
/** After a run of this length, the pauses between restarts begin again with the shortest. */
const HEALTHY_RUN = 10 * SECOND;

interface AgentSetup {
  readonly agent: Agent;
  readonly options: readonly Option[];
  readonly snapshot: LatestSnapshot;
  /** Zero for no snapshots. */
  readonly snapshotInterval: Duration;
  /** Set in a replay. */
  readonly pace?: PaceService;
}

/** A node whose work an agent does. It keeps the agent running for as long as the task does. */
export class AgentOperator implements Operator {
  private readonly backlog = new Backlog();
  private readonly restarts: Counter;
  /** The current one, and those that have failed but not yet gone. */
  private readonly sessions = new Set<Session>();
  /** Set while an agent is initialized and restored. */
  private ready: Session | undefined;
  private lastFailure = '';
  private supervising: Promise<void> | undefined;
  private isStopping = false;
  private isFlushPlanned = false;
  private endPause: (() => void) | undefined;

  constructor(
    private readonly setup: AgentSetup,
    private readonly node: NodeContext,
  ) {
    this.restarts = node.counter('restarts');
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
    this.supervising = this.supervise(first);
    if (snapshotInterval > 0) {
      repeat(clock, clock.now().plus(snapshotInterval), snapshotInterval, () => this.askForSnapshot());
    }
  }

  point(message: Message): void {
    if (this.backlog.isFull) {
      const cause = (!this.ready && this.lastFailure) || `@${this.setup.agent.name} does not keep up`;
      throw new PointError(`${this.backlog.size} messages are waiting, so this one is dropped: ${cause}`);
    }
    this.backlog.add(encodeData(message));
    if (this.isFlushPlanned) return;
    this.isFlushPlanned = true;
    const flushed = Promise.resolve().then(() => this.flush());
    this.setup.pace?.waitFor(flushed.then(() => this.caughtUp()));
  }

  batch(message: Message): void {
    this.point(message);
  }

  // The agent hears of neither barriers nor deletions, so they would not hold for what it sends.
  barrier(): void {}
  deletion(): void {}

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
      const failure = await starting
        .then(async (session) => {
          await this.restore(session);
          wasReady = true;
          return this.feed(session);
        })
        .catch((error: unknown) => error);
      if (failure === undefined) return;
      this.lastFailure = messageOf(failure);
      this.node.fail(failure);
      if (this.isStopping) return;
      failures = wasReady && clock.now().isAfter(healthyAt) ? 1 : failures + 1;
      await this.pause(pauseAfter(failures, failure));
      // A stop cuts the pause short, to give the messages that wait one last chance.
      if (this.isStopping && this.backlog.size === 0) return;
      this.restarts.value++;
    }
  }

  private async initialize(): Promise<Session> {
    const { agent, options, snapshot } = this.setup;
    const { node } = this;
    const incoming = new IncomingData();
    const session = new Session(agent, {
      onLog: (text) => node.log('info', 'UDF log', { text }),
      onDrain: () => this.flush(),
      onResponse(response) {
        if (response.snapshot) snapshot.set(response.snapshot.snapshot);
        const message = incoming.add(response);
        if (message) node.send(message);
      },
    });
    this.sessions.add(session);
    session.gone.then(() => this.sessions.delete(session));
    const { success, error } = await session.ask('init', { options, taskId: node.taskId, nodeId: node.name });
    if (!success) throw session.fail(`refused its options: ${error}`, Complaint);
    return session;
  }

  /** A snapshot that the agent refuses is dropped, or it would never run again. */
  private async restore(session: Session): Promise<void> {
    const { snapshot } = this.setup;
    if (snapshot.bytes.length === 0) return;
    try {
      const { success, error } = await session.ask('restore', { snapshot: snapshot.bytes });
      if (!success) throw session.fail(`refused its snapshot, and starts without: ${error}`, Complaint);
    } catch (error) {
      if (error instanceof Complaint) snapshot.set(new Uint8Array());
      throw error;
    }
  }

  /** Gives the session's failure, if it has one. */
  private async feed(session: Session): Promise<Error | undefined> {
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
    }
    if (!this.isStopping || this.backlog.size > 0) return;
    if (this.setup.snapshotInterval > 0) this.askForSnapshot();
    session?.close();
  }

  /** Resolves once the agent has worked through all that it was given, or is down. */
  private async caughtUp(): Promise<void> {
    const session = this.ready;
    let isUp = true;
    while (isUp && session && this.backlog.size > 0) isUp = await session.roundTrip();
    await session?.roundTrip();
  }

  private askForSnapshot(): void {
    this.ready?.send({ snapshot: {} });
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
