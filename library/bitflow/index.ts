// `farad/bitflow`. What is exported here keeps working in every later release.
export { parse } from '../../pipeline/bitflow/script/parser.js';
export { scan } from '../../pipeline/bitflow/script/scanner.js';
export type { Chain, Element, Token } from '../../pipeline/bitflow/script/syntax.js';
export { ScriptError } from '../../pipeline/text/script-error.js';
export type { Distributor, Plugin, Sample, Step } from '../../server/bitflow/plugins/contract.js';
export { Pipeline, type RunOptions } from './pipeline.js';
export { Registry } from './registry.js';
export { BatchFeatureScaler, Fork, ForkTag, MultiplexDistributor, RoundRobinDistributor } from './stages.js';
