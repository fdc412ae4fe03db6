import { CompiledLambda, type LambdaEnvironment } from '../../lambda/compile.js';
import type { Lambda } from '../../lambda/values.js';
import { memoizeRepeating } from '../../memo.js';
import { Fields } from '../../model/fields.js';
import type { Names } from '../../model/names.js';
import { Point } from '../../model/point.js';
import type { Series } from '../../model/series.js';
import { Time } from '../../model/time.js';
import type { Admitted } from '../../run/operator.js';
import type { Expression } from '../../tick/syntax.js';

/**
 * Tells from its tags alone which points of a series meet all the conditions. Only the leading
 * parts are asked, so that skipping a point changes neither a lambda's state nor the count of errors.
 */
export function admittedByTags(
  conditions: readonly Lambda[],
  environment: LambdaEnvironment,
): (series: Series) => Admitted {
  const parts = conditions
    .flatMap(({ body }) => conjuncts(body))
    .map((body) => new CompiledLambda({ body }, environment));
  const leadingParts = memoizeRepeating((tagKeys: Names) => {
    const end = parts.findIndex((part) => !part.dependsOnTagsAlone(tagKeys));
    return end < 0 ? parts : parts.slice(0, end);
  });
  return (series) => {
    const leading = leadingParts(series.tagKeys);
    const probe = new Point(series, Time.EPOCH, Fields.NONE);
    try {
      for (const part of leading) if (!part.test(probe)) return 'none';
    } catch {
      return 'some';
    }
    return leading === parts ? 'all' : 'some';
  };
}

export function ruledOutByTags(
  conditions: readonly Lambda[],
  environment: LambdaEnvironment,
): (series: Series) => boolean {
  const admitted = admittedByTags(conditions, environment);
  return (series) => admitted(series) === 'none';
}

function conjuncts(expression: Expression): Expression[] {
  if (expression.kind !== 'binary' || expression.operator !== 'AND') return [expression];
  return [...conjuncts(expression.left), ...conjuncts(expression.right)];
}
