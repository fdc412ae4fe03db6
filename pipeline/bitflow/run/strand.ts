// Operators call their children directly, so none can wait. A strand lets them: while it is held, messages are
// set aside where they arrive, and later go on in exactly the order that they would have had.
import { Queue } from '../../queue.js';

type Work = () => void;

/** Knows whose message is in hand. */
export class Flow {
  current: Strand | undefined = undefined;
  /** Through how many nodes it has been passed by direct calls. */
  depth = 0;
}

/** The messages that come from one file, connection, queue or timer. Others do not wait for them. */
export class Strand {
  hasFailed = false;
  private holds = 0;
  /** Set aside since the work in hand began, in order. */
  private readonly fresh: Work[] = [];
  /** Set aside earlier; the next is on top. */
  private readonly stack: Work[] = [];
  private readonly inbox = new Queue<Work>();
  private idle: { readonly promise: Promise<void>; readonly resolve: () => void } | undefined;

  constructor(
    private readonly flow: Flow,
    private readonly onFailure: (error: unknown) => void,
  ) {}

  get isHeld(): boolean {
    return this.holds > 0;
  }

  /** How many calls of `run` wait for their turn. */
  get backlog(): number {
    return this.inbox.size;
  }

  /** Does the work now, or after all that waits. */
  run(work: Work): void {
    if (this.hasFailed) return;
    if (this.isHeld) this.inbox.push(work);
    else this.execute(work);
  }

  setAside(work: Work): void {
    this.fresh.push(work);
  }

  hold(until: Promise<void>): void {
    this.holds++;
    void until.catch((error) => this.fail(error)).then(() => this.release());
  }

  /** Undefined if nothing waits. */
  whenIdle(): Promise<void> | undefined {
    if (!this.isHeld) return undefined;
    if (!this.idle) {
      let resolve = (): void => {};
      const promise = new Promise<void>((done) => {
        resolve = done;
      });
      this.idle = { promise, resolve };
    }
    return this.idle.promise;
  }

  /** What waits is dropped. */
  fail(error: unknown): void {
    if (this.hasFailed) return;
    this.hasFailed = true;
    this.onFailure(error);
  }

  private release(): void {
    this.holds--;
    while (!this.isHeld && !this.hasFailed) {
      for (let work = this.fresh.pop(); work; work = this.fresh.pop()) this.stack.push(work);
      const work = this.stack.pop() ?? this.inbox.shift();
      if (!work) break;
      this.execute(work);
    }
    if (this.isHeld) return;
    this.idle?.resolve();
    this.idle = undefined;
  }

  private execute(work: Work): void {
    const outer = this.flow.current;
    this.flow.current = this;
    try {
      work();
    } catch (error) {
      this.fail(error);
    }
    this.flow.current = outer;
  }
}
