import { z } from 'zod';
import { PointError } from '../../errors.js';
import { defineNode, SAME_EDGE } from '../../graph/declaration.js';
import { t } from '../../graph/params.js';
import { SECOND } from '../../model/duration.js';
import { fieldSetter } from '../../model/field-edits.js';
import { FieldPlace } from '../../model/field-place.js';
import { unionOf } from '../../model/field-set.js';
import { isNumeric } from '../../model/layout.js';
import { saved } from '../../model/saved.js';
import { withMemory } from './memory.js';

const reading = z.object({ time: saved.time, value: saved.float });

export const derivative = defineNode({
  name: 'derivative',
  doc: 'Gives each point the rate, as a float, at which a field has changed since the point before. The first point of a group or batch gives nothing, nor does one at the time of the point before.',
  edges: SAME_EDGE,
  args: { field: t.string('The field to read. A point without a number there is dropped.') },
  props: {
    as: t.name('The field that gets the rate; by default the one that is read.').optional(),
    unit: t.interval('The rate is the change per this much time.').default(SECOND),
    nonNegative: t.flag('Sends nothing when the value falls, as when a counter starts again.'),
  },
  example: {
    script: `stream|from()|derivative('bytes').as('rate').nonNegative()`,
    input: ['net bytes=100i 0', 'net bytes=600i 10', 'net bytes=20i 20', 'net bytes=50i 30'],
    output: ['net bytes=600i,rate=50 10', 'net bytes=50i,rate=3 30'],
  },
  reads: ({ field }, wanted) => unionOf(wanted, [field]),
  isPure: () => true,
  start({ field, as = field, unit, nonNegative }, node) {
    const setRate = fieldSetter(as);
    const results = node.resultsIn(as);
    const place = new FieldPlace(field);
    const noNumber = new PointError(`the point has no number in the field '${field}'`);
    const noTime = new PointError('no time has passed since the point before');
    return withMemory(node, reading, (point, memory) => {
      const { fields, time } = point;
      const { slot, type } = place.in(fields.layout);
      if (!isNumeric(type)) throw noNumber;
      const value = Number(fields.at(slot));
      const latest = memory.value;
      if (!latest) {
        memory.value = { time, value };
        return;
      }
      const { time: baseTime, value: base } = latest;
      // In place, since a new object would outlive a collection.
      latest.time = time;
      latest.value = value;
      if (time.equals(baseTime)) throw noTime;
      if (nonNegative && value < base) return;
      const rate = (value - base) / (Number(time.since(baseTime)) / Number(unit));
      if (!results.skip(point.series, 'float', rate))
        node.emit(point.withFields(setRate(fields, 'float', rate)));
    });
  },
});
