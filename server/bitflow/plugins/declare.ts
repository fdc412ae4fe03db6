import { z } from 'zod';
import {
  type BoundStep,
  type Declaration,
  defineFork,
  defineStep,
} from '../../../pipeline/bitflow/declaration.js';
import { type Params, p } from '../../../pipeline/bitflow/params.js';
import type { Lane } from '../../../pipeline/bitflow/sample.js';
import type { Settings } from '../../../pipeline/graph/graph.js';
import { memoize } from '../../../pipeline/memo.js';
import { describeIssues } from '../../../pipeline/schemas.js';
import { namedStep, ownFork, ownStep, runDistributor, runStep } from './adapters.js';
import type { Distributor, ParameterValues, Plugin, PluginParameters, Stages, Step } from './contract.js';

const TYPES = { string: p.string, integer: p.int, float: p.float, boolean: p.bool };

const parameter = z.strictObject({
  type: z.enum(['string', 'integer', 'float', 'boolean']),
  required: z.boolean().optional(),
});

const head = z.object({
  name: z.string().min(1).optional(),
  description: z.string().optional(),
  parameters: z
    .preprocess((given) => (given === 'any' ? {} : given), z.record(z.string(), parameter))
    .optional(),
});

const pluginSchema = z.discriminatedUnion('kind', [
  head.extend({ kind: z.enum(['step', 'distributor']), create: z.function() }),
  head.extend({ kind: z.enum(['stepBuilder', 'forkBuilder']), build: z.function() }),
]);

/** Gives the reason if the candidate is no plug-in. */
export function declarePlugin(exportName: string, candidate: unknown): Declaration | string {
  const result = pluginSchema.safeParse(candidate);
  if (!result.success) return describeIssues(result.error);
  // The parsed copy would have lost the `this` of its methods.
  const plugin = candidate as Plugin;
  const name = plugin.name ?? exportName;
  const anyParams = plugin.parameters === 'any' ? { doc: '' } : undefined;
  const spec = {
    name,
    doc: plugin.description ?? `The plug-in ${name}.`,
    params: paramsOf(plugin),
    anyParams,
  };
  const given = (settings: Settings): PluginParameters => {
    const entries = anyParams ? [...(settings.pairs as Map<string, string>)] : Object.entries(settings);
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined)) as PluginParameters;
  };
  switch (plugin.kind) {
    case 'step':
      return defineStep({
        ...spec,
        start: (settings, context) => runStep(plugin.create(given(settings)), context),
      });
    case 'distributor':
      return defineFork({
        ...spec,
        start: (settings, context) => runDistributor(plugin.create(given(settings)), context),
      });
    case 'stepBuilder': {
      const expand = (settings: Settings): BoundStep[] =>
        builtSteps(name, (stages) => plugin.build(given(settings), stages));
      return { ...spec, kind: plugin.kind, expand };
    }
    case 'forkBuilder': {
      const expand = (settings: Settings): BoundStep[] => {
        const built = plugin.build(given(settings));
        if (!('distribute' in built)) return [namedStep(built.name, built.parameters)];
        return [ownFork(name, () => plugin.build(given(settings)) as Distributor)];
      };
      return { ...spec, kind: plugin.kind, expand };
    }
  }
}

function paramsOf({ parameters = {} }: Plugin): Params {
  const declared = Object.entries(parameters === 'any' ? {} : parameters);
  return Object.fromEntries(
    declared.map(([name, { type, required }]) => [
      name,
      required ? TYPES[type]('') : TYPES[type]('').optional(),
    ]),
  );
}

/** It builds once to learn the stages, and again for each instance of a branch, which has its own state. */
function builtSteps(name: string, build: (stages: Stages) => void): BoundStep[] {
  const collect = (): (Step | BoundStep)[] => {
    const added: (Step | BoundStep)[] = [];
    const stages: Stages = {
      step(step: Step | string, parameters?: ParameterValues) {
        added.push(typeof step === 'string' ? namedStep(step, parameters) : step);
        return stages;
      },
    };
    build(stages);
    return added;
  };
  const stagesIn = memoize((_: Lane) => collect());
  return collect().map((stage, index) =>
    'name' in stage && !('process' in stage)
      ? stage
      : ownStep(name, ({ lane }) => stagesIn(lane)[index] as Step),
  );
}
