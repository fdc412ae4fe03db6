import { z } from 'zod';
import { t } from '../../graph/params.js';
import { divideInts } from '../../model/int.js';
import type { FieldType } from '../../model/layout.js';
import { saved } from '../../model/saved.js';
import { add, savedNumber, subtract, type TypedNumber, ZERO } from './arithmetic.js';
import { SAMPLES } from './examples.js';
import { defineTransform, NUMBER_READINGS, type Reading } from './transform.js';

const anyValues = {
  noun: 'value',
  accepts: (type: FieldType | undefined): type is FieldType => type !== undefined && type !== 'null',
};

export const cumulativeSum = defineTransform({
  name: 'cumulativeSum',
  doc: "The running total, in the field's type.",
  takes: NUMBER_READINGS,
  example: {
    script: `stream|from()|cumulativeSum('ms').as('total')`,
    input: SAMPLES,
    output: ['web total=4 0', 'web total=14 3', 'web total=15 6', 'web total=22 10'],
  },
  state: savedNumber,
  step(reading: Reading<TypedNumber>, total) {
    total.value = add(total.value ?? ZERO, reading);
    return total.value;
  },
});

export const difference = defineTransform({
  name: 'difference',
  doc: "Each number minus the one before, in the field's type. A point at the time of the one before is ignored.",
  takes: NUMBER_READINGS,
  example: {
    script: `stream|from()|difference('ms')`,
    input: SAMPLES,
    output: ['web difference=6 3', 'web difference=-9 6', 'web difference=6 10'],
  },
  state: z.object({ time: saved.time, number: savedNumber }),
  step(reading: Reading<TypedNumber>, latest) {
    const before = latest.value;
    if (before?.time.equals(reading.time)) return undefined;
    latest.value = { time: reading.time, number: reading };
    return before && subtract(reading, before.number);
  },
});

export const elapsed = defineTransform({
  name: 'elapsed',
  doc: 'The time since the point before that had a value of any type, in whole units, as an int.',
  args: { unit: t.interval('What the time is measured in.') },
  takes: anyValues,
  example: {
    script: `stream|from()|elapsed('ms', 1s)`,
    input: SAMPLES,
    output: ['web elapsed=3i 3', 'web elapsed=3i 6', 'web elapsed=4i 10'],
  },
  state: saved.time,
  step({ time }, latest, { unit }) {
    const before = latest.value;
    latest.value = time;
    return before && { type: 'int', value: divideInts(time.since(before), unit) };
  },
});
