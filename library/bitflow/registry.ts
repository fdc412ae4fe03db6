import { type Capability, Registry as Steps } from '../../pipeline/bitflow/registry.js';
import { compile } from '../../pipeline/bitflow/script/compile.js';
import { parse } from '../../pipeline/bitflow/script/parser.js';
import type { Chain } from '../../pipeline/bitflow/script/syntax.js';
import { withExcerpts } from '../../pipeline/text/script-error.js';
import type { Plugin } from '../../server/bitflow/plugins/contract.js';
import { declarePlugin } from '../../server/bitflow/plugins/declare.js';
import { Pipeline } from './pipeline.js';
import { planOf } from './plans.js';

/** The steps and forks that scripts may use: the built-in ones, and those that are registered. */
export class Registry {
  readonly #steps = new Steps();

  /** Throws if it is no plug-in, or if its name is taken. */
  register(name: string, plugin: Plugin): this {
    const declaration = declarePlugin(name, plugin);
    if (typeof declaration === 'string') throw new TypeError(`${name} is no plug-in: ${declaration}`);
    if (!this.#steps.add({ ...declaration, name })) throw new Error(`the name ${name} is taken`);
    return this;
  }

  capabilities(): Capability[] {
    return this.#steps.capabilities();
  }

  /** Checks every step, parameter and endpoint, and opens nothing. Throws a `ScriptError`. */
  verify(script: string | Chain): void {
    if (typeof script === 'string') withExcerpts(script, () => this.verify(parse(script)));
    else compile(script, this.#steps);
  }

  /** Verifies the script, and gives it as a pipeline, which may be extended or run. */
  makePipeline(script: string | Chain): Pipeline {
    this.verify(script);
    const pipeline = new Pipeline();
    const plan = planOf(pipeline);
    plan.elements.push(...(typeof script === 'string' ? parse(script) : script));
    plan.registry = this.#steps;
    return pipeline;
  }
}
