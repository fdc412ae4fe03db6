import type { Clock } from '../../../pipeline/clock.js';
import { messageOf } from '../../../pipeline/errors.js';
import { formatGoDuration } from '../../../pipeline/model/duration.js';
import { Queue } from '../../../pipeline/queue.js';
import { Frames } from '../protocol/frames.js';
import { decodeResponses, encodeRequests, type Request, type Response } from '../protocol/messages.js';
import type { AgentConfig } from '../sections.js';
import { type Ending, type Link, openLink } from './link.js';
import { afterReading, Watchdog } from './watchdog.js';

export interface Agent {
  readonly name: string;
  readonly config: AgentConfig;
  readonly clock: Clock;
}

/** Nothing listens on the agent's socket. */
export class Unreachable extends Error {}

/** The agent itself has said that something is wrong. */
export class Complaint extends Error {}

interface SessionListener {
  onLog(line: string): void;
  /** Throwing fails the session. */
  onResponse?(response: Response): void;
  /** The session is no longer full. */
  onDrain?(): void;
}

type Question = 'info' | 'init' | 'restore';

/** One run of an agent, from its start to its first failure or its end. */
export class Session {
  /** Gives the failure, or nothing if the agent ended as it was told to. */
  readonly outcome: Promise<Error | undefined>;
  private readonly link: Link;
  private readonly frames = new Frames();
  private readonly watchdog: Watchdog;
  /** Who waits for each keepalive that is not yet answered, oldest first. */
  private readonly keepalives = new Queue<(isAnswered: boolean) => void>();
  private phase: 'open' | 'closing' | 'over' = 'open';
  private settle: (failure: Error | undefined) => void = () => {};
  private awaited: { readonly question: Question; answer(response: Response): void } | undefined;

  constructor(
    private readonly agent: Agent,
    private readonly listener: SessionListener,
  ) {
    const { config, clock } = agent;
    this.outcome = new Promise((resolve) => {
      this.settle = resolve;
    });
    this.link = openLink(config, {
      onLog: listener.onLog,
      onEnd: (reason, ending) => this.linkEnded(reason, ending),
    });
    this.link.input.on('drain', () => listener.onDrain?.());
    this.link.output.on('data', (chunk: Buffer) => this.read(chunk));
    this.watchdog = new Watchdog(clock, config.timeout, {
      askForSign: () => void this.roundTrip(),
      onSilence: () => this.fail(`was silent for ${formatGoDuration(config.timeout)}`),
    });
  }

  /** Resolves once the process or connection is gone, which may be well after a failure. */
  get gone(): Promise<void> {
    return this.link.ended;
  }

  get isOpen(): boolean {
    return this.phase === 'open';
  }

  get takesData(): boolean {
    return this.phase === 'open' && !this.link.input.writableNeedDrain;
  }

  write(frames: Uint8Array): void {
    if (this.phase === 'open') this.link.input.write(frames);
  }

  send(request: Request): void {
    this.write(encodeRequests([request]));
  }

  /** Sends a keepalive. Agents work in order, so its answer follows those to all earlier data. False if none comes. */
  ping(onAnswer: (isAnswered: boolean) => void): void {
    if (this.phase !== 'open') {
      onAnswer(false);
      return;
    }
    this.send({ keepalive: { time: this.agent.clock.now().toNanos() } });
    this.keepalives.push(onAnswer);
  }

  roundTrip(): Promise<boolean> {
    return new Promise((resolve) => this.ping(resolve));
  }

  /** Rejects with the session's failure. */
  async ask<Asked extends Question>(
    question: Asked,
    body: Required<Request>[Asked],
  ): Promise<NonNullable<Response[Asked]>> {
    const { clock, config } = this.agent;
    const cancel = afterReading(clock, clock.now().plus(config.timeout), () =>
      this.fail(`did not answer ${question} within ${formatGoDuration(config.timeout)}`),
    );
    const answered = new Promise<Response>((answer, reject) => {
      this.awaited = { question, answer };
      this.outcome.then(reject);
    });
    this.send({ [question]: body });
    const response = await answered.finally(cancel);
    return response[question] as NonNullable<Response[Asked]>;
  }

  /** Tells the agent to finish. Its responses are read to the end. */
  close(): void {
    if (this.phase !== 'open') return;
    this.phase = 'closing';
    this.link.input.end();
  }

  /** The reason is worded to follow the agent's name. Gives the error, whether or not it is the first. */
  fail(reason: string, Failure: new (message: string) => Error = Error): Error {
    const failure = new Failure(`@${this.agent.name} ${reason}`);
    this.end(failure);
    return failure;
  }

  kill(): void {
    this.fail('was stopped');
    this.link.kill();
  }

  private linkEnded(reason: string, ending: Ending): void {
    if (ending === 'orderly' && this.phase === 'closing') this.end(undefined);
    else this.fail(reason, ending === 'unreachable' ? Unreachable : Error);
  }

  /** An agent that has failed gets two more timeouts to end by itself. */
  private end(failure: Error | undefined): void {
    if (this.phase === 'over') return;
    const { clock, config } = this.agent;
    this.close();
    this.phase = 'over';
    this.watchdog.stop();
    while (this.keepalives.size > 0) this.keepalives.shift()?.(false);
    const spare = clock.at(clock.now().plus(config.timeout).plus(config.timeout), () => this.link.kill());
    this.gone.then(spare);
    this.settle(failure);
  }

  private read(chunk: Buffer): void {
    // One chunk in each turn of the event loop, so that a talkative agent cannot hold up the server.
    this.link.output.pause();
    setImmediate(() => this.link.output.resume());
    if (this.phase === 'over') return;
    try {
      const frames = this.frames.add(chunk);
      for (const response of decodeResponses(frames)) {
        if (response.error) {
          this.fail(`reported an error: ${response.error.error}`, Complaint);
          return;
        }
        if (this.awaited && response[this.awaited.question]) this.awaited.answer(response);
        if (response.keepalive) this.keepalives.shift()?.(true);
        this.listener.onResponse?.(response);
      }
      this.frames.checkNext();
      if (frames.length > 0) this.watchdog.heard();
    } catch (error) {
      this.fail(`broke the protocol: ${messageOf(error)}`);
    }
  }
}
