// What the functions that reduce many points to few have in common.
import { PointError } from '../../errors.js';
import {
  defineNode,
  type Edge,
  type Example,
  type NodeDeclaration,
  TO_STREAM,
} from '../../graph/declaration.js';
import { type Params, t, type ValuesOf } from '../../graph/params.js';
import { Batch } from '../../model/batch.js';
import { fieldSetter, singleField } from '../../model/field-edits.js';
import { FieldPlace } from '../../model/field-place.js';
import { type FieldSet, unionOf } from '../../model/field-set.js';
import type { FieldValue } from '../../model/fields.js';
import type { FieldType } from '../../model/layout.js';
import { Point } from '../../model/point.js';
import type { Column, Rows } from '../../model/rows.js';
import type { Series } from '../../model/series.js';
import type { Time } from '../../model/time.js';
import type { NodeContext, Results } from '../../run/operator.js';
import type { Takes } from './columns.js';
import { onEachInput } from './inputs.js';

export interface Reduced {
  readonly type: FieldType;
  readonly value: FieldValue;
}

/** A selector's result: a value, and its place in the column. */
export interface Selected extends Reduced {
  readonly index: number;
}

/** One point of a resulting batch. Without a `series` it has the group tags. */
export interface Listed extends Reduced {
  readonly time: Time;
  readonly series?: Series;
}

interface FunctionSpec<Args extends Params, Values extends Column, Result> {
  readonly name: string;
  readonly kind?: string;
  readonly doc: string;
  /** The arguments besides the field. It comes first, unless it is listed here too. */
  readonly args?: Args;
  readonly takes: Takes<Values>;
  readonly example: Example;
  /** Numbers always give a result, and it lies between the smallest and the largest of them. */
  readonly isBounded?: boolean;
  /** The column has at least one value. */
  reduce(column: Values, args: ValuesOf<Args>): Result;
}

const TO_BATCH: readonly Edge[] = [
  { in: 'stream', out: 'batch' },
  { in: 'batch', out: 'batch' },
];

export const fieldArgument = t.string('The field to read. Points without a usable value are left out.');

export function resultProps(kind: string) {
  return {
    as: t.name('The name of the result.').default(kind),
    usePointTimes: t.flag('Gives a result that is one of the input points the time of that point.'),
  };
}

export function lacking(noun: string, field: string): PointError {
  return new PointError(`the point has no ${noun} in the field '${field}'`);
}

export const onlyField = ({ field }: { field: string }): FieldSet => new Set([field]);

/** A function whose result is a new point with one field. `ofNothing` is what a batch without values gives. */
export function defineAggregate<Args extends Params, Values extends Column>(
  spec: FunctionSpec<Args, Values, Reduced> & { readonly ofNothing?: Reduced },
): NodeDeclaration {
  return defineNode({
    ...commonParts(spec),
    edges: TO_STREAM,
    reads: onlyField,
    start(settings, node) {
      const reader = new ColumnReader(spec.takes, settings.field, node);
      const results = node.resultsIn(settings.as);
      const asFields = singleField(settings.as);
      const ofNothing = node.input === 'batch' ? spec.ofNothing : undefined;
      return onEachInput(node, onlyField(settings), ({ series, time, rows }) => {
        if (spec.isBounded && reader.seriesIfSafe(rows, results) && results.skipSafe(series)) return;
        const column = reader.read(rows);
        const result = column ? spec.reduce(column, settings as ValuesOf<Args>) : ofNothing;
        if (!result || results.skip(series, result.type, result.value)) return;
        node.emit(new Point(series, time, asFields(result.type, result.value)));
      });
    },
  });
}

/** A function whose result is one of its points, with all that point's tags and fields. */
export function defineSelector<Args extends Params, Values extends Column>(
  spec: FunctionSpec<Args, Values, Selected | undefined>,
): NodeDeclaration {
  const reads = ({ field }: { field: string }, wanted: FieldSet): FieldSet => unionOf(wanted, [field]);
  return defineNode({
    ...commonParts(spec),
    edges: TO_STREAM,
    reads,
    start(settings, node) {
      const reader = new ColumnReader(spec.takes, settings.field, node);
      const results = node.resultsIn(settings.as);
      const rename = fieldSetter(settings.as, settings.field);
      return onEachInput(node, reads(settings, node.wanted), (input) => {
        const own = spec.isBounded && reader.seriesIfSafe(input.rows, results);
        if (own && results.skipSafe(own.outOf(input.series))) return;
        const column = reader.read(input.rows);
        const result = column && spec.reduce(column, settings as ValuesOf<Args>);
        if (!result) return;
        const { index, type, value } = result;
        const series = column.seriesAt(index).outOf(input.series);
        if (results.skip(series, type, value)) return;
        const { time, fields } = column.pointAt(index);
        node.emit(new Point(series, settings.usePointTimes ? time : input.time, rename(fields, type, value)));
      });
    },
  });
}

/** A function whose result is a batch. With `keepsTimes` its points never take the time of the input. */
export function defineLister<Args extends Params, Values extends Column>(
  spec: FunctionSpec<Args, Values, readonly Listed[]> & { readonly keepsTimes?: boolean },
): NodeDeclaration {
  return defineNode({
    ...commonParts(spec),
    edges: TO_BATCH,
    reads: onlyField,
    start(settings, node) {
      const reader = new ColumnReader(spec.takes, settings.field, node);
      const asFields = singleField(settings.as);
      const keepsTimes = spec.keepsTimes || settings.usePointTimes;
      return onEachInput(node, onlyField(settings), (input) => {
        const column = reader.read(input.rows);
        if (!column) return;
        const listed = spec.reduce(column, settings as ValuesOf<Args>);
        const points = listed.map(
          ({ series = input.series, time, type, value }) =>
            new Point(series, keepsTimes ? time : input.time, asFields(type, value)),
        );
        node.emitBatch(Batch.of(input.series, latestTime(points, input.time), points));
      });
    },
  });
}

function latestTime(points: readonly Point[], atLeast: Time): Time {
  return points.reduce((latest, { time }) => (time.isAfter(latest) ? time : latest), atLeast);
}

class ColumnReader<Values extends Column> {
  private readonly field: FieldPlace;
  private readonly unusable: PointError;

  constructor(
    private readonly takes: Takes<Values>,
    name: string,
    private readonly node: NodeContext,
  ) {
    this.field = new FieldPlace(name);
    this.unusable = lacking(takes.noun, name);
  }

  /** The series of all the rows, if no result between their numbers could cross a threshold. */
  seriesIfSafe(rows: Rows, { safeInputs }: Results): Series | undefined {
    return safeInputs && rows.seriesIfWithin?.(this.field, safeInputs);
  }

  /** Counts the points that are of no use as errors, and gives undefined if no others are left. */
  read(rows: Rows): Values | undefined {
    const column = this.takes.read(rows, this.field);
    for (let left = rows.size - column.values.length; left > 0; left--) this.node.fail(this.unusable);
    return column.values.length === 0 ? undefined : column;
  }
}

function commonParts<Args extends Params, Values extends Column>(spec: FunctionSpec<Args, Values, unknown>) {
  const { name, kind = name, doc, example, args = {} } = spec;
  const allArgs = ('field' in args ? args : { field: fieldArgument, ...args }) as {
    field: typeof fieldArgument;
  };
  const column = ({ field }: { field: string }): string => field;
  return { name, kind, column, doc, example, args: allArgs, props: resultProps(kind), isPure: () => true };
}
