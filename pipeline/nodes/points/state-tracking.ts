import { z } from 'zod';
import { defineNode, SAME_EDGE } from '../../graph/declaration.js';
import { t } from '../../graph/params.js';
import { referencesOf } from '../../graph/references.js';
import { SECOND } from '../../model/duration.js';
import { fieldSetter } from '../../model/field-edits.js';
import { unionOf } from '../../model/field-set.js';
import { saved } from '../../model/saved.js';
import { withMemory } from './memory.js';

const OUTSIDE_THE_STATE = -1;

const condition = t.condition(
  'True while the group is in the state. A point for which it fails is dropped and changes nothing.',
);

export const stateCount = defineNode({
  name: 'stateCount',
  kind: 'state_count',
  doc: 'Adds how many points in a row have met a condition, as an int. It starts anew in each batch.',
  edges: SAME_EDGE,
  args: { condition },
  props: { as: t.name('The field that gets the count, or -1 outside the state.').default('state_count') },
  example: {
    script: `stream|from()|stateCount(lambda: "idle" < 10).as('busy')`,
    input: ['cpu idle=5 10', 'cpu idle=2 20', 'cpu idle=90 30'],
    output: ['cpu busy=1i,idle=5 10', 'cpu busy=2i,idle=2 20', 'cpu busy=-1i,idle=90 30'],
  },
  reads: ({ condition }, wanted) => unionOf(wanted, referencesOf(condition)),
  isPure: () => true,
  start({ condition, as }, node) {
    const isInState = node.compile(condition);
    const setCount = fieldSetter(as);
    return withMemory(node, z.int(), (point, count) => {
      count.value = isInState.test(point) ? (count.value ?? 0) + 1 : undefined;
      node.emit(point.withFields(setCount(point.fields, 'int', count.value ?? OUTSIDE_THE_STATE)));
    });
  },
});

export const stateDuration = defineNode({
  name: 'stateDuration',
  kind: 'state_duration',
  doc: "Adds for how long a condition has held, as a float, by the points' times. It starts anew in each batch.",
  edges: SAME_EDGE,
  args: { condition },
  props: {
    as: t.name('The field that gets the duration, or -1 outside the state.').default('state_duration'),
    unit: t.interval('What the duration is measured in.').default(SECOND),
  },
  example: {
    script: `stream|from()|stateDuration(lambda: "idle" < 10).as('minutes').unit(1m)`,
    input: ['cpu idle=5 10', 'cpu idle=2 100', 'cpu idle=90 110'],
    output: ['cpu idle=5,minutes=0 10', 'cpu idle=2,minutes=1.5 100', 'cpu idle=90,minutes=-1 110'],
  },
  reads: ({ condition }, wanted) => unionOf(wanted, referencesOf(condition)),
  isPure: () => true,
  start({ condition, as, unit }, node) {
    const isInState = node.compile(condition);
    const setDuration = fieldSetter(as);
    return withMemory(node, saved.time, (point, start) => {
      start.value = isInState.test(point) ? (start.value ?? point.time) : undefined;
      const units = start.value ? Number(point.time.since(start.value)) / Number(unit) : OUTSIDE_THE_STATE;
      node.emit(point.withFields(setDuration(point.fields, 'float', units)));
    });
  },
});
