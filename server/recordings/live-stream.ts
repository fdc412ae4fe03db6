import type { CancelTimer, Clock } from '../../pipeline/clock.js';
import type { Graph } from '../../pipeline/graph/graph.js';
import type { Point } from '../../pipeline/model/point.js';
import type { Time } from '../../pipeline/model/time.js';
import { from } from '../../pipeline/nodes/points/from.js';
import type { Engine, TapScope } from '../../pipeline/run/engine.js';
import { formatPoint } from '../../store/recordings/stream-file.js';

const MOST_WAITING_CHARACTERS = 64 * 2 ** 20;

/** The databases and measurements that a task reads. Without a task, all. */
export function scopeOf(graph: Graph | undefined): TapScope {
  const selections = (graph?.nodes ?? []).filter(
    (node) => node.declaration === from.name && node.parents[0] === graph?.nodes[0]?.name,
  );
  const names = selections.map(({ settings }) => (settings as { measurement?: string }).measurement ?? '');
  return { dbrps: graph?.dbrps ?? [], measurements: names.includes('') ? [] : names };
}

/** The points that are written from now on, as a file's text, until the clock or a point passes `stop`. */
export class LiveStream implements AsyncIterable<string> {
  private waiting = '';
  private isOver = false;
  private failure: unknown;
  private wake: (() => void) | undefined;
  private readonly untap: () => void;
  private readonly cancelTimer: CancelTimer;

  constructor(
    engine: Pick<Engine, 'tap'>,
    clock: Clock,
    scope: TapScope,
    private readonly stop: Time,
  ) {
    this.untap = engine.tap(scope, (point) => this.take(point));
    this.cancelTimer = clock.at(stop, () => this.end());
  }

  /** With a `failure`, reading throws that. */
  end(failure?: unknown): void {
    this.failure ??= failure;
    if (this.isOver) return;
    this.isOver = true;
    this.untap();
    this.cancelTimer();
    this.wake?.();
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<string> {
    for (;;) {
      if (this.failure) throw this.failure;
      const text = this.waiting;
      this.waiting = '';
      if (text) yield text;
      else if (this.isOver) return;
      else await this.nextChange();
    }
  }

  private nextChange(): Promise<void> {
    return new Promise((resolve) => {
      this.wake = resolve;
    });
  }

  /** Writes never wait for a recording, and one with a hole would mislead: so it fails instead. */
  private take(point: Point): void {
    if (point.time.isAfter(this.stop)) this.end();
    else if (this.waiting.length > MOST_WAITING_CHARACTERS) {
      this.end(new Error('the points come faster than the disk takes them'));
    } else {
      this.waiting += formatPoint(point);
      this.wake?.();
      this.wake = undefined;
    }
  }
}
