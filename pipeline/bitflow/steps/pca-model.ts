import { covariance, EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { z } from 'zod';
import { describeIssues } from '../../schemas.js';
import { Header, type Sample } from '../sample.js';

export const USUAL_SHARE = 0.99;

const modelSchema = z
  .object({
    /** The share of the variance to keep, unless a step names another. */
    var: z.number(),
    /** Falling. */
    variances: z.array(z.number()),
    /** One unit vector for each variance. */
    vectors: z.array(z.array(z.number())),
  })
  .refine(
    ({ variances, vectors }) => [vectors, ...vectors].every(({ length }) => length === variances.length),
    'there must be a variance, a vector and an entry in it for each metric',
  );

export type PcaModel = z.infer<typeof modelSchema>;

export function readModel(text: string, path: string): PcaModel {
  try {
    return modelSchema.parse(JSON.parse(text));
  } catch (error) {
    const cause = error instanceof z.ZodError ? describeIssues(error) : 'it is not JSON';
    throw new Error(`${path} is no PCA model: ${cause}`);
  }
}

export function fitModel(samples: readonly Sample[], share: number): PcaModel {
  const rows = samples.map(({ values }) => [...values]);
  const size = rows[0]?.length ?? 0;
  if (size === 0) throw new Error('PCA needs at least one metric');
  const spread = rows.length > 1 ? covariance(rows) : Matrix.zeros(size, size);
  if (!spread.to1DArray().every(Number.isFinite)) {
    throw new Error('PCA needs finite values; drop-invalid() removes the others');
  }
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(spread, {
    assumeSymmetric: true,
  });
  const components = realEigenvalues
    .map((variance, index) => ({
      variance: Math.max(variance, 0),
      vector: eigenvectorMatrix.getColumn(index),
    }))
    .sort((a, b) => b.variance - a.variance);
  return {
    var: share,
    variances: components.map(({ variance }) => variance),
    vectors: components.map(({ vector }) => upright(vector)),
  };
}

/** An eigenvector's sign is arbitrary, so its largest entry is made positive. */
function upright(vector: readonly number[]): number[] {
  const largest = vector.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a));
  return vector.map((entry) => (largest < 0 ? -entry : entry));
}

/** Onto the fewest components that hold more than `share` of the variance. */
export function projection(model: PcaModel, share = model.var): (sample: Sample) => Sample {
  const vectors = model.vectors.slice(0, componentCount(model.variances, share > 0 ? share : USUAL_SHARE));
  const header = Header.of(vectors.map((_, index) => `component${index}`));
  return (sample) => {
    const { values } = sample;
    if (values.length !== model.variances.length) {
      throw new Error(
        `the model is for ${model.variances.length} metrics, but a sample has ${values.length}`,
      );
    }
    const along = (vector: readonly number[]): number =>
      vector.reduce((sum, entry, index) => sum + entry * (values[index] as number), 0);
    return sample.withMetrics(header, vectors.map(along));
  };
}

function componentCount(variances: readonly number[], share: number): number {
  const total = variances.reduce((sum, variance) => sum + variance, 0);
  let kept = 0;
  for (const [index, variance] of variances.entries()) {
    kept += variance;
    if (kept / total > share) return index + 1;
  }
  return variances.length;
}
