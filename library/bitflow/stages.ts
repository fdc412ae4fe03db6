// The steps and forks that bitflow4j has as classes.
import type { Distributor, ParameterValues } from '../../server/bitflow/plugins/contract.js';
import type { Pipeline } from './pipeline.js';

/** Keys, each with a pipeline that has no source. */
export type SubPipelines = Iterable<readonly [key: string, pipeline: Pipeline]>;

/** Stands for what a script writes as `name(parameters)`. */
export class ScriptStep {
  constructor(
    readonly name: string,
    readonly parameters: ParameterValues = {},
  ) {}
}

export class ScriptDistributor extends ScriptStep {
  #subPipelines: SubPipelines = [];

  get subPipelines(): SubPipelines {
    return this.#subPipelines;
  }

  setSubPipelines(subPipelines: SubPipelines): this {
    this.#subPipelines = [...subPipelines];
    return this;
  }
}

/** As `fork_tag`. */
export class ForkTag extends ScriptDistributor {
  constructor(tag: string) {
    super('fork_tag', { tag });
  }
}

/** As `multiplex`. */
export class MultiplexDistributor extends ScriptDistributor {
  constructor() {
    super('multiplex');
  }
}

/** As `rr`: the keys are weights. */
export class RoundRobinDistributor extends ScriptDistributor {
  constructor() {
    super('rr');
  }
}

/** A fork as a step. A distributor of your own comes with its sub-pipelines. */
export class Fork {
  constructor(
    readonly distributor: ScriptDistributor | Distributor,
    readonly subPipelines?: SubPipelines,
  ) {}
}

export const BatchFeatureScaler = {
  /** As `scale_min_max`. */
  MinMax: class extends ScriptStep {
    constructor(min = 0, max = 1) {
      super('scale_min_max', { min, max });
    }
  },
  /** As `standardize`. */
  Standardize: class extends ScriptStep {
    constructor() {
      super('standardize');
    }
  },
};
