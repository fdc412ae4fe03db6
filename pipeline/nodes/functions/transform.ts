// What the functions that answer point by point have in common.
import { z } from 'zod';
import { defineNode, type Example, type NodeDeclaration, SAME_EDGE } from '../../graph/declaration.js';
import type { Params, ValuesOf } from '../../graph/params.js';
import { singleField } from '../../model/field-edits.js';
import { FieldPlace } from '../../model/field-place.js';
import { type FieldType, isNumeric } from '../../model/layout.js';
import { Point } from '../../model/point.js';
import { saved } from '../../model/saved.js';
import type { Time } from '../../model/time.js';
import { type Memory, withMemory } from '../points/memory.js';
import { fieldArgument, lacking, onlyField, type Reduced, resultProps } from './reducer.js';

/** What a point holds in the function's field, and when. */
export type Reading<Value> = Value & { readonly time: Time };

export const NUMBER_READINGS = { noun: 'number', accepts: isNumeric };

interface TransformSpec<Args extends Params, Value extends Reduced, State> {
  readonly name: string;
  readonly doc: string;
  /** The arguments after the field. */
  readonly args?: Args;
  readonly takes: { readonly noun: string; accepts(type: FieldType | undefined): type is Value['type'] };
  readonly example: Example;
  readonly state: z.ZodType<State>;
  /** Takes the next value of a group, and gives the result for it, if there is one. */
  step(reading: Reading<Value>, memory: Memory<State>, args: ValuesOf<Args>): Reduced | undefined;
}

export function defineTransform<Args extends Params, Value extends Reduced, State>(
  spec: TransformSpec<Args, Value, State>,
): NodeDeclaration {
  const { name, example, takes } = spec;
  const args: { field: typeof fieldArgument } = { field: fieldArgument, ...spec.args };
  // All of a group's results bear the name of its first point.
  const groupState = z.object({ series: saved.series, value: spec.state.optional() });
  return defineNode({
    name,
    doc: `${spec.doc} It answers point by point, and starts anew in each batch.`,
    example,
    edges: SAME_EDGE,
    args,
    props: resultProps(name),
    reads: onlyField,
    isPure: () => true,
    start(settings, node) {
      const asFields = singleField(settings.as);
      const results = node.resultsIn(settings.as);
      const field = new FieldPlace(settings.field);
      const unusable = lacking(takes.noun, settings.field);
      return withMemory(node, groupState, ({ series, time, fields }, memory, group) => {
        memory.value ??= { series: group.series(series.name), value: undefined };
        const { slot, type } = field.in(fields.layout);
        if (!takes.accepts(type)) throw unusable;
        const reading = { time, type, value: fields.at(slot) } as Reading<Value>;
        const result = spec.step(reading, memory.value, settings as ValuesOf<Args>);
        if (!result || results.skip(memory.value.series, result.type, result.value)) return;
        node.emit(new Point(memory.value.series, time, asFields(result.type, result.value)));
      });
    },
  });
}
