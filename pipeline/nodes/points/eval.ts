import { PointError } from '../../errors.js';
import { defineNode, SAME_EDGE } from '../../graph/declaration.js';
import { t } from '../../graph/params.js';
import { referencesOf } from '../../graph/references.js';
import type { Lambda, Scalar } from '../../lambda/values.js';
import { memoize } from '../../memo.js';
import { fieldFilter, fieldSetter } from '../../model/field-edits.js';
import { type FieldSet, includesField, unionOf } from '../../model/field-set.js';
import type { Fields } from '../../model/fields.js';
import { Point } from '../../model/point.js';
import type { Series } from '../../model/series.js';
import { tagSetter } from '../../model/series-edits.js';
import type { NodeContext, Operator } from '../../run/operator.js';

export const evalNode = defineNode({
  name: 'eval',
  doc: 'Computes new fields or tags. A lambda can refer to the results before it.',
  edges: SAME_EDGE,
  args: { lambdas: t.lambda('What to compute.').many() },
  props: {
    as: t.name('One name for each lambda.').many(),
    tags: t.name('The results that become tags. They must be strings.').many(),
    keep: t
      .name('Keeps the old fields beside the results or, given names, only those fields and results.')
      .many()
      .optional(),
  },
  example: {
    script: `stream|from()|eval(lambda: 100.0 * "used" / "total").as('percent').keep('percent', 'used')`,
    input: ['disk used=30i,total=120i 1'],
    output: ['disk percent=25,used=30i 1'],
  },
  check({ lambdas, as, tags }) {
    if (as.length !== lambdas.length)
      return `needs one name in .as() for each lambda: ${lambdas.length}, not ${as.length}`;
    const stray = tags.find((tag) => !as.includes(tag));
    return stray === undefined ? undefined : `has '${stray}' in .tags() but not in .as()`;
  },
  reads: ({ lambdas, keep }, wanted) => fieldsRead(lambdas, keep, wanted),
  isPure: () => true,
  start({ lambdas, as, tags, keep }, node) {
    const [only, second] = lambdas;
    if (only && !second && tags.length === 0 && !keep?.length) return oneField(only, as[0] ?? '', keep, node);
    // A lambda that refers to a result sees the carried fields instead of the point's.
    const chained = lambdas.filter((lambda, index) => refersTo(lambda, as.slice(0, index)));
    const needed = fieldsRead(chained, keep, node.wanted);
    const carried = fieldFilter((name) => includesField(needed, name));
    const steps = lambdas.map((lambda, index) => step(lambda, as[index] ?? '', as.slice(0, index), node));
    const setTags = tagSetter(tags);
    const output = outputFields(
      as.filter((name) => !tags.includes(name)),
      keep,
    );
    return {
      point(point) {
        let fields = carried(point.fields);
        for (const compute of steps) fields = compute(point, fields);
        const series = tags.length > 0 ? setTags(point.series, tagValues(fields, tags)) : point.series;
        node.emit(new Point(series, point.time, output(fields)));
      },
    };
  },
});

/** The usual case, in which the result is known before any fields are made. */
function oneField(
  lambda: Lambda,
  name: string,
  keep: readonly string[] | undefined,
  node: NodeContext,
): Operator {
  const compiled = node.compile(lambda);
  const results = node.resultsIn(name);
  const needed = fieldsRead([], keep, node.wanted);
  const carried = fieldFilter((each) => includesField(needed, each));
  const set = fieldSetter(name);
  return {
    point(point) {
      const { type, value } = asField(compiled.evaluate(point), name);
      if (results.skip(point.series, type, value)) return;
      node.emit(point.withFields(set(carried(point.fields), type, value)));
    },
  };
}

function fieldsRead(
  lambdas: readonly Lambda[],
  keep: readonly string[] | undefined,
  wanted: FieldSet,
): FieldSet {
  return unionOf(referencesOf(...lambdas), keep?.length === 0 ? wanted : (keep ?? []));
}

function refersTo(lambda: Lambda, names: readonly string[]): boolean {
  return referencesOf(lambda).some((reference) => names.includes(reference));
}

/** Adds one lambda's result to the fields so far. An earlier result hides a field or tag of its name. */
function step(
  lambda: Lambda,
  name: string,
  earlier: readonly string[],
  node: NodeContext,
): (point: Point, fields: Fields) => Fields {
  const compiled = node.compile(lambda);
  const usesEarlier = refersTo(lambda, earlier);
  const withoutHiddenTags = memoize((series: Series) => series.with({ tags: series.tags.without(earlier) }));
  const set = fieldSetter(name);
  return (point, fields) => {
    const input = usesEarlier ? new Point(withoutHiddenTags(point.series), point.time, fields) : point;
    const { type, value } = asField(compiled.evaluate(input), name);
    return set(fields, type, value);
  };
}

function asField(result: Scalar, name: string): Exclude<Scalar, { type: 'time' | 'regex' }> {
  if (result.type !== 'time' && result.type !== 'regex') return result;
  throw new PointError(`'${name}' is a ${result.type}, which a field cannot hold`);
}

function tagValues(fields: Fields, names: readonly string[]): string[] {
  return names.map((name) => {
    const value = fields.get(name);
    if (typeof value === 'string') return value;
    throw new PointError(
      `tag '${name}' must be a string, not ${fields.layout.typeOf(name)}; convert it with string()`,
    );
  });
}

function outputFields(
  results: readonly string[],
  keep: readonly string[] | undefined,
): (fields: Fields) => Fields {
  if (keep?.length === 0) return (fields) => fields;
  const kept = new Set(keep ?? results);
  const filter = fieldFilter((name) => kept.has(name));
  return (fields) => {
    const output = filter(fields);
    if (output.layout.size === kept.size) return output;
    throw new PointError(
      `cannot keep '${[...kept].find((name) => !output.layout.names.has(name))}': there is no such field`,
    );
  };
}
