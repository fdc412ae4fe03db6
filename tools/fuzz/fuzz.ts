import { createContext, Script } from 'node:vm';
import { messageOf } from '../../pipeline/errors.js';
import { Mutator } from './mutator.js';
import type { Target } from './target.js';

/** Watching for a hang starts a thread, so many inputs share one watch. */
const SLICE_MS = 50;

export interface FuzzOptions {
  readonly seed: number;
  /** It stops at whichever comes first. */
  readonly mostInputs?: number;
  readonly mostSeconds?: number;
  /** An input that takes longer counts as a hang. */
  readonly patienceMs: number;
}

export interface Finding {
  readonly problem: string;
  readonly input: Buffer;
}

export interface Outcome {
  readonly inputs: number;
  /** How many were not refused. With too few, little of the parser is reached. */
  readonly accepted: number;
  /** The shortest input for each kind of fault. */
  readonly findings: readonly Finding[];
}

/** Runs the target's seeds, which it must accept, and then changed ones. */
export async function fuzz(target: Target, options: FuzzOptions): Promise<Outcome> {
  const { seed, mostInputs = Infinity, mostSeconds = Infinity, patienceMs } = options;
  const samples = (await target.seeds()).map((sample) => Buffer.from(sample));
  for (const sample of samples) await target.run(sample);
  const session = new Session(target, new Mutator(samples, seed));
  const end = performance.now() + mostSeconds * 1000;
  const goesOn = (until: number): boolean => session.inputs < mostInputs && performance.now() < until;
  while (goesOn(end)) {
    const sliceEnd = Math.min(end, performance.now() + SLICE_MS);
    const slice = (): Promise<void> | undefined => {
      let pending: Promise<void> | undefined;
      while (!pending && goesOn(sliceEnd)) pending = session.tryNext();
      return pending;
    };
    await within(patienceMs + SLICE_MS, slice)
      // A busy machine can stall any input, so a hang must show twice.
      .catch((error: unknown) =>
        isHang(error) ? within(patienceMs, () => session.tryInput()) : session.note(error),
      )
      .catch((error: unknown) => session.note(error));
  }
  return { inputs: session.inputs, accepted: session.accepted, findings: [...session.findings.values()] };
}

class Session {
  inputs = 0;
  accepted = 0;
  readonly findings = new Map<string, Finding>();
  private input: Buffer = Buffer.alloc(0);

  constructor(
    private readonly target: Target,
    private readonly mutator: Mutator,
  ) {}

  /** Gives a promise if the target does. */
  tryNext(): Promise<void> | undefined {
    this.input = this.mutator.next();
    this.inputs++;
    return this.tryInput();
  }

  tryInput(): Promise<void> | undefined {
    try {
      const result = this.target.run(this.input);
      if (result) return result.then(() => void this.accepted++);
      this.accepted++;
    } catch (error) {
      this.note(error);
    }
    return undefined;
  }

  note(error: unknown): void {
    if (!isHang(error) && this.target.isRefusal(error)) return;
    const { input } = this;
    const kind = kindOf(error);
    const shortest = this.findings.get(kind)?.input.length ?? Infinity;
    if (input.length < shortest) this.findings.set(kind, { problem: `${messageOf(error)}\n${kind}`, input });
  }
}

const HANG = 'ERR_SCRIPT_EXECUTION_TIMEOUT';
const context = createContext({});
const callWork = new Script('work()');

/** Only a script's timeout can break into a loop that never ends. The timer is for a promise that never settles. */
async function within(timeout: number, work: () => Promise<void> | undefined): Promise<void> {
  context.work = work;
  const result: unknown = callWork.runInContext(context, { timeout });
  if (!(result instanceof Promise)) return;
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise((_, reject) => {
    timer = setTimeout(() => reject(Object.assign(new Error('it never settles'), { code: HANG })), timeout);
  });
  await Promise.race([result, late]).finally(() => clearTimeout(timer));
}

function isHang(error: unknown): boolean {
  return (error as { code?: unknown } | undefined)?.code === HANG;
}

/** Faults are told apart by where they are thrown. */
function kindOf(error: unknown): string {
  if (isHang(error)) return 'hang';
  const frames = error instanceof Error ? error.stack?.match(/^ +at .*file:.*/m) : undefined;
  return frames?.[0] ?? messageOf(error).slice(0, 40);
}
