import { z } from 'zod';
import type { BoundStep } from '../../pipeline/bitflow/declaration.js';
import { Registry } from '../../pipeline/bitflow/registry.js';
import type { Sample as EngineSample } from '../../pipeline/bitflow/sample.js';
import { compile } from '../../pipeline/bitflow/script/compile.js';
import type { Element } from '../../pipeline/bitflow/script/syntax.js';
import type { Graph } from '../../pipeline/graph/graph.js';
import { ScriptError } from '../../pipeline/text/script-error.js';
import { fromPlain, namedStep, ownFork, ownStep, wordOf } from '../../server/bitflow/plugins/adapters.js';
import type { ParameterValues, Sample, Step } from '../../server/bitflow/plugins/contract.js';
import { runPipeline } from '../../server/bitflow/run.js';
import { WallClock } from '../../server/wall-clock.js';
import { type Clock, clockOption, toEngineClock } from '../clock.js';
import { checkArgument } from '../points.js';
import { planOf } from './plans.js';
import { Fork, ScriptDistributor, ScriptStep } from './stages.js';

export interface RunOptions {
  /** Stops the sources. What was read is still flushed. */
  readonly signal?: AbortSignal;
  /** The system's clock by default. */
  readonly clock?: Clock;
  /** Gets what `bitflow-pipeline -v` would log. */
  readonly onLog?: (level: string, message: string, fields: Readonly<Record<string, unknown>>) => void;
  /** This and the rest are as the flags of `bitflow-pipeline`. */
  readonly filesAppend?: boolean;
  readonly filesClean?: boolean;
  readonly filesRobust?: boolean;
  readonly filesKeepAlive?: boolean;
  readonly listenBuffer?: number;
  readonly listenLimit?: number;
  readonly tcpLimit?: number;
  readonly sourceTag?: string;
}

const flag = z.boolean().optional();
const count = z.int().min(0).optional();

const runOptions = z.strictObject({
  signal: z.instanceof(AbortSignal).optional(),
  clock: clockOption,
  onLog: z.function().optional(),
  filesAppend: flag,
  filesClean: flag,
  filesRobust: flag,
  filesKeepAlive: flag,
  listenBuffer: count,
  listenLimit: count,
  tcpLimit: count,
  sourceTag: z.string().optional(),
} satisfies Record<keyof RunOptions, z.ZodType>);

/** A chain of a source, steps and sinks. Each method adds to it and gives it back. */
export class Pipeline {
  /** Endpoints are written as in a script. Several are read as if they stood in a row there. */
  input(endpoint: string, ...others: string[]): this {
    this.#expectEmpty();
    const endpoints = checkArgument(z.array(z.string()), [endpoint, ...others]).map(wordOf);
    return this.#add({ kind: 'input', endpoints });
  }

  inputCsv(path: string): this {
    return this.input(fileIn('csv', path));
  }

  inputBinary(path: string): this {
    return this.input(fileIn('bin', path));
  }

  inputSamples(samples: Iterable<Sample> | AsyncIterable<Sample>): this {
    this.#expectEmpty();
    planOf(this).samples = samples;
    return this;
  }

  /** A function is called for each instance of a fork's branch; an object is shared by them. */
  step(step: Step | (() => Step) | Fork | ScriptStep): this;
  /** Any step that a script can name. */
  step(name: string, parameters?: ParameterValues): this;
  step(step: Step | (() => Step) | Fork | ScriptStep | string, parameters?: ParameterValues): this {
    if (typeof step === 'string') return this.#add(namedStep(step, parameters));
    if (step instanceof ScriptStep) return this.#add(namedStep(step.name, step.parameters));
    if (step instanceof Fork) return this.#add(forkElement(step));
    return this.#add(ownStep('step', () => (typeof step === 'function' ? step() : step)));
  }

  /** As `histogram(file=path)`. */
  HistogramAlgorithm(path: string): this {
    return this.step('histogram', { file: path });
  }

  output(endpoint: string): this {
    return this.#add({ kind: 'output', endpoint: wordOf(checkArgument(z.string(), endpoint)) });
  }

  outputCsv(path: string): this {
    return this.output(fileIn('csv', path));
  }

  outputBinary(path: string): this {
    return this.output(fileIn('bin', path));
  }

  /** Resolves once the stream is drained. A pipeline that is wrong is refused before anything is opened. */
  async runAndWait(options: RunOptions = {}): Promise<void> {
    checkArgument(runOptions, options);
    const { samples } = planOf(this);
    await runPipeline(this.#compile(), {
      ...options,
      terminal: process,
      clock: options.clock ? toEngineClock(options.clock) : new WallClock(),
      log: options.onLog ?? (() => {}),
      samples: samples && converted(samples),
    });
  }

  #compile(): Graph {
    const { elements, registry = new Registry() } = planOf(this);
    try {
      return compile(elements, registry);
    } catch (error) {
      // There is no script for a line and a column to point into.
      throw error instanceof ScriptError ? new TypeError(error.reason) : error;
    }
  }

  #expectEmpty(): void {
    const { elements, samples } = planOf(this);
    if (elements.length > 0 || samples) throw new TypeError('a pipeline has one input, which comes first');
  }

  #add(element: Element): this {
    planOf(this).elements.push(element);
    return this;
  }
}

function fileIn(format: 'csv' | 'bin', path: string): string {
  return `file+${format}://${checkArgument(z.string(), path)}`;
}

function forkElement({ distributor, subPipelines }: Fork): Element {
  const isBuiltIn = distributor instanceof ScriptDistributor;
  const call: BoundStep = isBuiltIn
    ? namedStep(distributor.name, distributor.parameters)
    : ownFork('fork', () => distributor);
  const pairs = subPipelines ?? (isBuiltIn ? distributor.subPipelines : []);
  const branches = [...pairs].map(([key, pipeline]) => {
    const { elements, samples } = planOf(checkArgument(z.instanceof(Pipeline), pipeline));
    if (samples || elements[0]?.kind === 'input') throw new TypeError('a sub-pipeline cannot have an input');
    return { keys: [wordOf(String(key))], chain: [...elements] };
  });
  return { ...call, kind: 'fork', branches, shared: [] };
}

async function* converted(samples: Iterable<Sample> | AsyncIterable<Sample>): AsyncIterable<EngineSample> {
  for await (const sample of samples) yield fromPlain(sample);
}
