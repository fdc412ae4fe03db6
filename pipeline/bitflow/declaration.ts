// All there is to say about a step. The checker, the executor, the capabilities and the manual read it.
import type { CancelTimer, Clock } from '../clock.js';
import type { Example } from '../graph/declaration.js';
import type { Settings } from '../graph/graph.js';
import type { Duration } from '../model/duration.js';
import type { Params, ValuesOf } from './params.js';
import type { Strand } from './run/strand.js';
import type { World } from './run/world.js';
import type { Lane, Sample } from './sample.js';
import type { StepElement } from './script/syntax.js';

/** One instance of a step at work. Throwing ends the run. */
export interface Step {
  sample(sample: Sample): void;
  /** The stream has ended: the last chance to emit. */
  finish?(): void;
}

/** What the executor offers a step. */
export interface StepContext {
  readonly clock: Clock;
  readonly world: World;
  readonly lane: Lane;
  emit(sample: Sample): void;
  /** What is emitted from now on, and the source of the sample in hand, wait for the promise. */
  hold(until: Promise<void> | undefined): void;
  /** Calls back once; the callback may emit. */
  after(delay: Duration, callback: () => void): CancelTimer;
  /** For emitting without holding up the source. */
  newStrand(): Strand;
  log(level: 'info' | 'warn', message: string): void;
}

export interface ForkContext {
  readonly world: World;
  /** Those of each branch. */
  readonly keys: readonly (readonly string[])[];
  /** Leads past all branches. */
  readonly bypass: Lane;
  /** A new instance of a branch. */
  open(branch: number): Lane;
}

/** Gives the lanes that get a copy. */
export type Router = (sample: Sample) => readonly Lane[];

/** Gets at least one sample, and all have the same header. */
export type BatchTransform = (samples: readonly Sample[]) => readonly Sample[];

/** A step as a script uses it. */
export interface Call<Declared = Declaration, Values = Settings> {
  readonly declaration: Declared;
  readonly settings: Values;
}

/** For a step that takes parameters of any name. They are its setting `pairs`. */
interface AnyParams {
  readonly doc: string;
  /** A parameter that may hold them as a map. */
  readonly mapName?: string;
}

interface Spec<Declared extends Params, Values> {
  readonly name: string;
  readonly aliases?: readonly string[];
  readonly doc: string;
  readonly params: Declared;
  readonly anyParams?: AnyParams;
  /** Input and output are CSV, with times in seconds. A plug-in has none. */
  readonly example?: Example;
  /** Gives, or throws, the reason to refuse settings that are each fine but do not go together. */
  check?(settings: Values): string | undefined;
}

interface StepSpec<Declared extends Params, Values> extends Spec<Declared, Values> {
  /** Neighbours for which this gives the same text run as one step. */
  fusesAs?(settings: Values): string;
  /** `calls` are this step's and those of the steps that are fused with it, or in its batch. */
  start(settings: Values, context: StepContext, calls: readonly Call<Declaration, Values>[]): Step;
}

interface BatchStepSpec<Declared extends Params, Values> extends Spec<Declared, Values> {
  start(settings: Values, context: StepContext): BatchTransform;
}

interface ForkSpec<Declared extends Params, Values> extends Spec<Declared, Values> {
  /** Steps in brackets also form a branch of their own, with the empty key. */
  readonly hasSharedBranch?: boolean;
  /** Gives, or throws, the reason to refuse a key. `earlier` are those before it. */
  checkKey?(key: string, earlier: readonly string[], settings: Values): string | undefined;
  /** What a branch without keys has. */
  defaultKey?(settings: Values): string;
  start(settings: Values, context: ForkContext): Router;
}

/** A step that is used without being looked up by its name. */
export interface BoundStep extends StepElement {
  readonly declaration?: Declaration;
}

export type StepDeclaration = StepSpec<Params, Settings> & { readonly kind: 'step' };
export type BatchStepDeclaration = BatchStepSpec<Params, Settings> & { readonly kind: 'batch' };
export type ForkDeclaration = ForkSpec<Params, Settings> & { readonly kind: 'fork' };

/** Stands for some steps, or for another fork. */
export interface BuilderDeclaration extends Spec<Params, Settings> {
  readonly kind: 'stepBuilder' | 'forkBuilder';
  expand(settings: Settings): readonly BoundStep[];
}

export type Declaration = StepDeclaration | BatchStepDeclaration | ForkDeclaration | BuilderDeclaration;

type SettingsOf<Declared extends Params> = ValuesOf<Declared> & {
  readonly pairs: ReadonlyMap<string, string>;
};

export function defineStep<Declared extends Params>(
  spec: StepSpec<Declared, SettingsOf<Declared>>,
): StepDeclaration {
  return { ...spec, kind: 'step' } as StepDeclaration;
}

export function defineBatchStep<Declared extends Params>(
  spec: BatchStepSpec<Declared, SettingsOf<Declared>>,
): BatchStepDeclaration {
  return { ...spec, kind: 'batch' } as BatchStepDeclaration;
}

export function defineFork<Declared extends Params>(
  spec: ForkSpec<Declared, SettingsOf<Declared>>,
): ForkDeclaration {
  return { ...spec, kind: 'fork' } as ForkDeclaration;
}

export function isFork({ kind }: Declaration): boolean {
  return kind === 'fork' || kind === 'forkBuilder';
}
