import { messageOf } from '../../../pipeline/errors.js';
import { toMilliseconds } from '../../../pipeline/model/duration.js';
import { NodeErrors } from '../../../pipeline/run/node-errors.js';
import type { CheckpointObjects, RunState } from '../../../store/nats/checkpoint-objects.js';
import type { Basics } from '../../basics.js';
import { MOST_WORK_MS, REST_PER_CHECKPOINT } from '../../journal/checkpointer.js';
import { journalSection } from '../../journal/section.js';
import { Slices } from '../../slices.js';
import type { Grant } from '../protocol.js';
import type { Progress } from '../reports.js';
import { inTime } from '../waiting.js';
import type { Lane } from './lane.js';
import type { Notices } from './notices.js';
import { type OwnedRun, suspend } from './owned-run.js';

const LONGEST_STOP_MS = 30_000;

interface SaverParts extends Omit<Basics, 'http'> {
  readonly checkpoints: CheckpointObjects;
  readonly notices: Notices;
  readonly signal: AbortSignal;
  onFailed(run: OwnedRun, error: unknown): void;
}

interface Captured {
  readonly grants: Grant[];
  readonly states: Map<string, RunState>;
  readonly at: Progress;
  readonly covers: number;
}

/** Takes the checkpoints of a member's runs, and sees off those that stop. */
export class Saver {
  readonly failures: NodeErrors;
  lastBytes = 0;
  private last = { at: performance.now(), tookMs: 0, busyMs: 0 };

  constructor(private readonly parts: SaverParts) {
    const { clock, log } = parts;
    this.failures = new NodeErrors(clock, (fields) =>
      log.write('error', 'cannot write a checkpoint', fields),
    );
  }

  async saveIfDue(lane: Lane): Promise<void> {
    const interval = toMilliseconds(this.parts.config.get(journalSection)['checkpoint-interval']);
    const rest = Math.max(interval, REST_PER_CHECKPOINT * this.last.tookMs);
    const isDue = performance.now() - this.last.at >= rest || lane.busyMs - this.last.busyMs >= MOST_WORK_MS;
    if (!isDue || lane.isEmpty) return;
    const captured = await lane.inTurn(() => this.capture(lane.runs(), lane.progress));
    const [at, { busyMs }] = [performance.now(), lane];
    const tookMs = await this.save(captured, false).catch((error) => void this.failures.add(error));
    this.last = { at, busyMs, tookMs: tookMs ?? 0 };
  }

  /** Resolves once their state is taken. Storing it, and the last outputs of those that end, go on after that. */
  async stop({ recalled, ended }: { recalled: OwnedRun[]; ended: OwnedRun[] }, at: Progress): Promise<void> {
    const stopping = ended.map(({ task }) => inTime(LONGEST_STOP_MS, Promise.resolve(task?.stop())));
    await suspend(recalled);
    const captured = await this.capture(recalled, at);
    for (const run of recalled) run.release();
    const handedBack = this.save(captured, true).then(
      () => recalled.filter(({ grant }) => !captured.states.has(grant.run)),
      (error) => {
        this.failures.add(error);
        return recalled;
      },
    );
    void handedBack.then((unsaved) => {
      for (const run of unsaved) this.parts.onFailed(run, new Error('its state cannot be saved'));
    });
    // A replay of the recalled runs needs the ended ones, which may have fed them.
    for (const [index, run] of ended.entries()) {
      void Promise.allSettled([stopping[index], handedBack]).then(() => this.finish(run));
    }
  }

  private finish(run: OwnedRun): void {
    run.release();
    this.parts.notices.add({ kind: 'finished', ...run.grant });
  }

  /** A run that cannot be saved stays at its last checkpoint. */
  private async capture(runs: readonly OwnedRun[], at: Progress): Promise<Captured> {
    const captured: Captured = { grants: [], states: new Map(), at, covers: this.parts.notices.last };
    const slices = new Slices();
    for (const { grant, task, alerts, taskId } of runs) {
      if (!task) continue;
      try {
        captured.states.set(grant.run, { snapshot: task.snapshot(), open: alerts.save() });
        captured.grants.push(grant);
      } catch (error) {
        this.parts.log.write('error', 'cannot save the state', { task: taskId, err: messageOf(error) });
      }
      if (slices.isOver) await slices.rest();
    }
    return captured;
  }

  /** Gives the milliseconds that the encoding took. */
  private async save({ grants, states, at, covers }: Captured, isHandedBack: boolean): Promise<number> {
    if (grants.length === 0) return 0;
    const { checkpoints, notices, signal } = this.parts;
    const start = performance.now();
    const packed = await checkpoints.pack(states);
    const tookMs = performance.now() - start;
    const checkpoint = await checkpoints.save(packed, signal);
    notices.add({ kind: 'saved', grants, covers, isHandedBack, origin: { ...at, checkpoint } });
    this.lastBytes = packed.length;
    return tookMs;
  }
}
