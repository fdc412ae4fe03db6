import { defineBatchStep, defineStep, type StepContext } from '../declaration.js';
import { p, type ValuesOf } from '../params.js';
import type { Sample } from '../sample.js';
import { EXAMPLE_INPUT, example } from './examples.js';
import { fitModel, projection, readModel, USUAL_SHARE } from './pca-model.js';

const SHARE = `The share of the variance to keep; 0 means ${USUAL_SHARE}.`;
const FLATTENED = `do(expr='set("cpu", 0)')`;
const PROJECTED = ['time,tags,component0', '1,host=a,10', '2,host=b,40', '5,host=a,70'];

const pca = defineBatchStep({
  name: 'pca',
  doc: "Projects a batch onto its principal components: component0, component1 and so on. Values aren't centred.",
  params: { var: p.finite(SHARE) },
  example: example(`${FLATTENED} -> pca(var=0.9)`, ...PROJECTED),
  start: (settings) => (samples) => samples.map(projection(fitModel(samples, settings.var))),
});

const store = defineBatchStep({
  name: 'store_pca_model',
  aliases: ['pca_store'],
  doc: "Writes a batch's principal components to a file, as JSON, and passes the samples on.",
  params: {
    file: p.path('It gets a number if the name is taken.'),
    precision: p.finite('Is saved as the default of `var`.').default(USUAL_SHARE),
  },
  example: example('store_pca_model(file=model.json)', ...EXAMPLE_INPUT),
  start:
    ({ file, precision }, { world }) =>
    (samples) => {
      world.createFile(file, `${JSON.stringify(fitModel(samples, precision))}\n`);
      return samples;
    },
});

const loadParams = { file: p.path('From `store_pca_model`.'), var: p.finite(SHARE).optional() };

/** The file is read when the first sample comes, so an earlier step may write it. */
function storedProjection(
  { file, var: share }: ValuesOf<typeof loadParams>,
  { world }: StepContext,
): (sample: Sample) => Sample {
  let project: ((sample: Sample) => Sample) | undefined;
  return (sample) => {
    project ??= projection(readModel(world.readFile(file), file), share);
    return project(sample);
  };
}

const load = defineBatchStep({
  name: 'pca_load',
  doc: 'Projects a batch with a stored model.',
  params: loadParams,
  example: example(`${FLATTENED} -> pca_store(file=m.json) -> pca_load(file=m.json)`, ...PROJECTED),
  start(settings, context) {
    const project = storedProjection(settings, context);
    return (samples) => samples.map(project);
  },
});

const loadStream = defineStep({
  name: 'pca_load_stream',
  doc: 'Projects each sample with a stored model, as it comes.',
  params: loadParams,
  example: example(`${FLATTENED} -> pca_store(file=m.json) -> pca_load_stream(file=m.json)`, ...PROJECTED),
  start(settings, context) {
    const project = storedProjection(settings, context);
    return { sample: (sample) => context.emit(project(sample)) };
  },
});

export const pcaSteps = [pca, store, load, loadStream];
