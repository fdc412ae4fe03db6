import type { Clock } from '../../pipeline/clock.js';
import { messageOf } from '../../pipeline/errors.js';
import { type Duration, formatGoDuration, SECOND } from '../../pipeline/model/duration.js';
import type { Time } from '../../pipeline/model/time.js';
import { shorten } from '../../pipeline/tick/tokens.js';
import type { FunctionListener, FunctionProcess } from '../../pipeline/v01/function-service.js';
import { pauseAfter } from '../net/backoff.js';
import { Child, type Command, readLines } from '../udf/child.js';

/** How long a program has to exit once its input has ended. */
const EXIT_GRACE = SECOND;
const LONGEST_ANSWER = 64 * 1024 * 1024;

export interface FunctionSetup {
  readonly file: string;
  readonly timeout: Duration;
  readonly clock: Clock;
  readonly listener: FunctionListener;
  /** Asked before each start, as the file may have been replaced. */
  command(): Command;
}

interface Question {
  answer(line: string): void;
  reject(error: Error): void;
}

/** Keeps a function's process alive from the first question on. It takes one question at a time. */
export class SupervisedFunction implements FunctionProcess {
  private child: Child | undefined;
  private question: Question | undefined;
  private failures = 0;
  private restartAt: Time | undefined;
  private endPause: (() => void) | undefined;
  /** While it is stopping there are no pauses, and the first failure is final. */
  private phase: 'running' | 'stopping' | 'stopped' = 'running';

  constructor(private readonly setup: FunctionSetup) {}

  get clock(): Clock {
    return this.setup.clock;
  }

  async ask<Answer>(request: string, read: (line: string) => Answer): Promise<Answer> {
    const { file, timeout, clock } = this.setup;
    await this.pause();
    if (this.phase === 'stopped') throw new Error(`${file} had not answered when the task stopped`);
    const cancel = clock.at(clock.now().plus(timeout), () =>
      this.fail(`gave no answer within ${formatGoDuration(timeout)}`),
    );
    try {
      return await new Promise<Answer>((resolve, reject) => {
        this.question = { answer: (line) => resolve(read(line)), reject };
        this.send(request);
      });
    } finally {
      cancel();
    }
  }

  async close(pending: Promise<void>): Promise<void> {
    const { clock, timeout } = this.setup;
    this.phase = 'stopping';
    this.endPause?.();
    const cancel = clock.at(clock.now().plus(timeout), () => {
      if (this.phase === 'stopping') this.fail('had not answered when the task stopped');
    });
    await pending;
    cancel();
    this.phase = 'stopped';
    const { child } = this;
    this.child = undefined;
    if (!child) return;
    child.input.end();
    const spare = clock.at(clock.now().plus(EXIT_GRACE), () => child.kill());
    await child.ended;
    spare();
  }

  kill(): void {
    const { child } = this;
    this.phase = 'stopped';
    this.child = undefined;
    this.endPause?.();
    this.question?.reject(new Error(`${this.setup.file} was stopped`));
    child?.kill();
  }

  private async pause(): Promise<void> {
    const { restartAt } = this;
    const { clock } = this.setup;
    if (this.phase !== 'running' || !restartAt?.isAfter(clock.now())) return;
    await new Promise<void>((resolve) => {
      const cancel = clock.at(restartAt, resolve);
      this.endPause = () => {
        cancel();
        resolve();
      };
    });
  }

  private send(request: string): void {
    try {
      this.child ??= this.start();
      this.child.input.write(`${request}\n`);
    } catch (error) {
      this.fail(`cannot be started: ${messageOf(error)}`);
    }
  }

  private start(): Child {
    const child: Child = new Child(this.setup.command(), {
      onLog: (line) => this.setup.listener.onLog(line),
      onEnd: (reason) => {
        if (child === this.child) this.fail(reason);
      },
    });
    readLines(child.output, LONGEST_ANSWER, (line, isWhole) => {
      if (child !== this.child) return;
      if (isWhole) this.receive(line);
      else this.fail(`wrote a line of more than ${LONGEST_ANSWER} characters`);
    });
    return child;
  }

  private receive(line: string): void {
    try {
      if (!this.question) throw new Error(`wrote a line that answers nothing: ${shorten(line)}`);
      this.question.answer(line);
      this.question = undefined;
      this.failures = 0;
    } catch (error) {
      this.fail(messageOf(error));
    }
  }

  /** After any fault the process's next line could belong to either question, so it is replaced. */
  private fail(reason: string): void {
    const { file, clock, listener } = this.setup;
    const { question, child } = this;
    const error = new Error(`${file} ${reason}`);
    this.question = undefined;
    this.child = undefined;
    child?.kill();
    this.restartAt = clock.now().plus(pauseAfter(++this.failures, error));
    if (this.phase === 'stopping') this.phase = 'stopped';
    if (question) question.reject(error);
    else listener.onError(error);
  }
}
