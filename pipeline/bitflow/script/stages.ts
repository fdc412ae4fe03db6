// Turns a chain into stages: builders are expanded, neighbours fused, and batch steps put into batches.
import { DEFAULT_LIMITS } from '../../limits.js';
import { type Position, ScriptError } from '../../text/script-error.js';
import {
  type BoundStep,
  type Call,
  type Declaration,
  type ForkDeclaration,
  isFork,
  type StepDeclaration,
} from '../declaration.js';
import type { Registry } from '../registry.js';
import { batch } from '../steps/batch.js';
import { multiplex } from '../steps/forks.js';
import { blaming, readCall, refuseIf, type WrittenCall } from './calls.js';
import {
  type Branch,
  type Chain,
  type Element,
  type ForkElement,
  type InputElement,
  type OutputElement,
  type ParallelElement,
  positionOf,
} from './syntax.js';

export interface StepStage {
  readonly kind: 'step';
  readonly at: Position;
  readonly calls: [Call<StepDeclaration>, ...Call[]];
  /** It is a batch without braces, which the batch steps after it join. */
  readonly isOpenBatch: boolean;
}

export interface ForkStage {
  readonly kind: 'fork';
  readonly at: Position;
  readonly call: Call<ForkDeclaration>;
  readonly branches: readonly { readonly keys: readonly string[]; readonly chain: Chain }[];
}

export type Stage = InputElement | OutputElement | ParallelElement | StepStage | ForkStage;

export class StageReader {
  private readonly stages: Stage[] = [];

  constructor(private readonly registry: Registry) {}

  /** A parallel block stays one only at the head; after an arrow it is a fork. */
  read(chain: Chain, isHead: boolean): Stage[] {
    for (const [index, element] of chain.entries()) this.add(element, isHead && index === 0);
    return this.stages;
  }

  private add(element: Element, isHead: boolean): void {
    if (element.kind === 'step') this.addStep(element, 0);
    else if (element.kind === 'fork') this.addFork(element, element, 0);
    else if (element.kind === 'parallel' && !isHead) {
      const branches = element.chains.map((chain) => ({ keys: [], chain }));
      const call = this.plainCall(multiplex, element.at);
      this.stages.push({ kind: 'fork', at: element.at, call, branches });
    } else this.stages.push(element);
  }

  private addStep(written: WrittenCall, depth: number): void {
    const { at } = written.name;
    const call = readCall(written, this.registry);
    const { declaration, settings } = call;
    const last = this.stages.at(-1);
    const previous = last?.kind === 'step' ? last : undefined;
    if (isFork(declaration)) throw new ScriptError(`the fork ${declaration.name} needs branches in { }`, at);
    if (declaration.kind === 'step') {
      const own = { declaration, settings };
      if (previous && fuse(previous.calls[0], own)) previous.calls.push(own);
      else this.stages.push({ kind: 'step', at, calls: [own], isOpenBatch: declaration === batch });
    } else if (declaration.kind !== 'batch') {
      for (const step of expand(call, at, depth)) this.addStep(step, depth + 1);
    } else if (previous?.isOpenBatch) previous.calls.push(call);
    else this.stages.push({ kind: 'step', at, calls: [this.plainCall(batch, at), call], isOpenBatch: true });
  }

  private addFork(written: WrittenCall, element: ForkElement, depth: number): void {
    const { at } = element.name;
    const { declaration, settings } = readCall(written, this.registry);
    if (declaration === batch) {
      const calls: StepStage['calls'] = [{ declaration, settings }, ...this.batchCalls(element)];
      this.stages.push({ kind: 'step', at, calls, isOpenBatch: false });
    } else if (declaration.kind === 'fork') {
      const call = { declaration, settings };
      this.stages.push({ kind: 'fork', at, call, branches: checkedBranches(call, element) });
    } else if (declaration.kind === 'forkBuilder') {
      for (const fork of expand({ declaration, settings }, at, depth)) this.addFork(fork, element, depth + 1);
    } else throw new ScriptError(`${declaration.name} is no fork, so it takes no branches`, at);
  }

  private batchCalls(element: ForkElement): Call[] {
    const [only, second] = writtenBranches(element);
    if (!only || second || only.keys.length > 0) {
      throw new ScriptError('a batch holds one chain of batch steps, without keys', element.name.at);
    }
    return only.chain.map((step) => {
      const call = step.kind === 'step' ? readCall(step, this.registry, true) : undefined;
      if (call?.declaration.kind === 'batch') return call;
      throw new ScriptError('only batch steps may be inside a batch', positionOf(step));
    });
  }

  private plainCall<Declared extends Declaration>(declaration: Declared, at: Position): Call<Declared> {
    const name = { text: declaration.name, at };
    return { declaration, settings: readCall({ name, parameters: [], declaration }, this.registry).settings };
  }
}

function fuse(first: Call<StepDeclaration>, second: Call<StepDeclaration>): boolean {
  const family = first.declaration.fusesAs?.(first.settings);
  return family !== undefined && family === second.declaration.fusesAs?.(second.settings);
}

/** What a builder stands for. Faults in it are shown at the builder's place. */
function expand({ declaration, settings }: Call, at: Position, depth: number): BoundStep[] {
  if (depth > DEFAULT_LIMITS.nesting) throw new ScriptError(`${declaration.name} builds itself`, at);
  const steps = blaming(declaration.name, at, () =>
    'expand' in declaration ? declaration.expand(settings) : [],
  );
  return steps.map((step) => ({
    ...step,
    name: { ...step.name, at },
    parameters: step.parameters.map(({ name, value }) => ({ name: { ...name, at }, value })),
  }));
}

/** Brackets with no braces beside them are just that chain. */
function writtenBranches({ branches, shared }: ForkElement): readonly Branch[] {
  return branches.length > 0 || shared.length === 0 ? branches : [{ keys: [], chain: shared }];
}

function branchesOf({ hasSharedBranch }: ForkDeclaration, element: ForkElement): readonly Branch[] {
  const { branches, shared, name } = element;
  const hasEmptyKey = branches.some(({ keys }) => keys.some(({ text }) => text === ''));
  if (!hasSharedBranch || shared.length === 0 || hasEmptyKey) return writtenBranches(element);
  return [...branches, { keys: [{ text: '', at: name.at }], chain: shared }];
}

function checkedBranches(call: Call<ForkDeclaration>, element: ForkElement): ForkStage['branches'] {
  const { declaration, settings } = call;
  const { at } = element.name;
  const branches = branchesOf(declaration, element);
  if (branches.length === 0) throw new ScriptError(`the fork ${declaration.name} needs branches`, at);
  const fallback = declaration.defaultKey?.(settings);
  const earlier: string[] = [];
  return branches.map(({ keys: written, chain }) => {
    const keys = written.length > 0 || fallback === undefined ? written : [{ text: fallback, at }];
    for (const key of keys) {
      refuseIf(declaration.name, key.at, () => declaration.checkKey?.(key.text, earlier, settings));
      earlier.push(key.text);
    }
    return { keys: keys.map(({ text }) => text), chain };
  });
}
