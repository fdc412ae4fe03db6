// Reads a field, a tag or the time from points whose layout and tag keys are known.
import type { Layout } from '../model/layout.js';
import type { Names } from '../model/names.js';
import { didYouMean } from '../text/suggest.js';
import type { Reference } from '../tick/syntax.js';
import { LambdaError } from './lambda-error.js';
import type { Operand, Outcome, Run } from './operand.js';
import type { Value, ValueType } from './values.js';

export interface PointShape {
  readonly layout: Layout;
  readonly tagKeys: Names;
}

export function readReference({ name, at }: Reference, { layout, tagKeys }: PointShape): Outcome {
  if (name === 'time') return reader('time', (point) => point.time, false);
  const tag = tagKeys.indexOf(name);
  if (tag >= 0) return reader('string', (point) => point.series.tags.values[tag] as string, true);
  const type = layout.typeOf(name);
  if (type === 'null') return new LambdaError(`${show(name)} is null`, at);
  if (type === undefined) {
    const hint = didYouMean(name, [...layout.names.list, ...tagKeys.list], show);
    return new LambdaError(`${show(name)} is missing${hint}`, at);
  }
  const slot = layout.slotOf(name);
  return { slot, ...reader(type, (point) => point.fields.at(slot) as Value, false) };
}

/** A name that is both a field and a tag fails the whole lambda, wherever it stands. */
export function findAmbiguity(references: readonly Reference[], shape: PointShape): LambdaError | undefined {
  const clash = references.find(({ name }) => shape.tagKeys.has(name) && shape.layout.names.has(name));
  return clash && new LambdaError(`${show(clash.name)} is both a field and a tag`, clash.at);
}

function reader(type: ValueType, run: Run, followsSeries: boolean): Operand {
  return { type, run, constant: undefined, followsSeries, isCostly: false };
}

function show(name: string): string {
  return JSON.stringify(name);
}
