// Runs users' steps and distributors, and checks what they give.
import { z } from 'zod';
import {
  type BoundStep,
  type Declaration,
  defineFork,
  defineStep,
  type Step as EngineStep,
  type ForkContext,
  type Router,
  type StepContext,
} from '../../../pipeline/bitflow/declaration.js';
import { Sample as EngineSample, Header, seriesOf } from '../../../pipeline/bitflow/sample.js';
import type { ParameterValue, Word } from '../../../pipeline/bitflow/script/syntax.js';
import { Tags } from '../../../pipeline/model/tags.js';
import { Time } from '../../../pipeline/model/time.js';
import { describeIssues, objectAsMap } from '../../../pipeline/schemas.js';
import type { Distributor, ParameterValues, Sample, Step } from './contract.js';

const anyNumber = z.custom<number>((value) => typeof value === 'number', 'expected a number');

const sampleSchema = z
  .object({
    time: z.int64(),
    tags: objectAsMap(z.string()),
    header: z.array(z.string()),
    values: z.array(anyNumber),
  })
  .refine(
    ({ header, values }) => header.length === values.length,
    'expected a value for each name in header',
  );

const stepSchema = z.object({ process: z.function(), finish: z.function().optional() });
const distributorSchema = z.object({ distribute: z.function(), setBranches: z.function().optional() });

const parameterValues = objectAsMap(
  z.union([
    z.string(),
    z.number().transform(String),
    z.boolean().transform(String),
    z.array(z.string()),
    objectAsMap(z.string()),
  ]),
);

function checked<Value>(schema: z.ZodType<Value>, value: unknown, subject: string): Value {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  throw new TypeError(`${subject} is not usable: ${describeIssues(result.error)}`);
}

export function fromPlain(sample: Sample): EngineSample {
  const { time, tags, header, values } = checked(sampleSchema, sample, 'the sample');
  return new EngineSample(seriesOf(Tags.of(tags)), Time.fromNanos(time), Header.of(header), values);
}

function toPlain({ time, series, header, values }: EngineSample): Sample {
  const tags = new Map(series.tags.entries());
  return { time: BigInt(time.toNanos()), tags, header: [...header.names], values: [...values] };
}

export function runStep(step: Step, context: StepContext): EngineStep {
  checked(stepSchema, step, 'the step');
  let isCalled = false;
  let isAsync = false;
  const emit = (sample: Sample): void => {
    if (isCalled) context.emit(fromPlain(sample));
    else if (!isAsync) context.world.fail(new Error('a step may emit only during process and finish'));
  };
  const call = (method: () => unknown): void => {
    isCalled = true;
    const result = method();
    isCalled = false;
    if (!(result instanceof Promise)) return;
    result.catch(() => {});
    isAsync = true;
    throw new Error(
      'process and finish must not be async: they emit before they return, and give no promise',
    );
  };
  return {
    sample: (sample) => call(() => step.process(toPlain(sample), emit)),
    finish: () => call(() => step.finish?.(emit)),
  };
}

export function runDistributor(distributor: Distributor, { keys, open }: ForkContext): Router {
  checked(distributorSchema, distributor, 'the distributor');
  distributor.setBranches?.(keys.map((own) => [...own]));
  const lanes = keys.map((_, branch) => open(branch));
  const error = ({ input }: { input?: unknown }): string =>
    `there is no branch ${String(input)}; the fork has ${lanes.length}, counted from 0`;
  const choice = z.array(z.int({ error }).min(0, { error }).lt(lanes.length, { error }));
  return (sample) =>
    checked(choice, distributor.distribute(toPlain(sample)), 'the choice of branches').flatMap(
      (branch) => lanes[branch] ?? [],
    );
}

/** A word that no script holds. */
export function wordOf(text: string): Word {
  return { text, at: { line: 1, column: 1 } };
}

export function namedStep(name: string, values: ParameterValues = {}): BoundStep {
  const given: Map<string, ParameterValue> = checked(parameterValues, values, `a parameter of ${name}`);
  const parameters = [...given].map(([key, value]) => ({ name: wordOf(key), value }));
  return { kind: 'step', name: wordOf(name), parameters };
}

export function ownStep(name: string, stepFor: (context: StepContext) => Step): BoundStep {
  const start = (_: unknown, context: StepContext): EngineStep => runStep(stepFor(context), context);
  return bound(defineStep({ name, doc: '', params: {}, start }));
}

export function ownFork(name: string, create: () => Distributor): BoundStep {
  const start = (_: unknown, context: ForkContext): Router => runDistributor(create(), context);
  return bound(defineFork({ name, doc: '', params: {}, start }));
}

function bound(declaration: Declaration): BoundStep {
  return { ...namedStep(declaration.name), declaration };
}
