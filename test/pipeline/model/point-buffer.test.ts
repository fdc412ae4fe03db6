import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FieldPlace } from '../../../pipeline/model/field-place.js';
import { type Field, Fields } from '../../../pipeline/model/fields.js';
import { Point } from '../../../pipeline/model/point.js';
import { PointBuffer } from '../../../pipeline/model/point-buffer.js';
import { Projection } from '../../../pipeline/model/projection.js';
import type { Rows } from '../../../pipeline/model/rows.js';
import { Series } from '../../../pipeline/model/series.js';
import { Time } from '../../../pipeline/model/time.js';
import { show } from '../../support/rig.js';

const OTHER_FIELDS: Field[][] = [
  [],
  [{ name: 'a', type: 'int', value: 7 }],
  [{ name: 'w', type: 'int', value: 2n ** 60n }],
  [{ name: 'w', type: 'string', value: 'text' }],
];
const SERIES = [new Series({ name: 'm' }), new Series({ name: 'n' })];
const SMALL = { has: (value: number) => value < 90 };

const step = fc.record({
  adds: fc.constantFrom(0, 1, 1, 2, 70),
  drops: fc.constantFrom(0, 1, 1, 2, 70),
  others: fc.constantFrom(...OTHER_FIELDS),
  series: fc.constantFrom(SERIES[0], ...SERIES),
});

test('a buffer gives back the points that it was given, also in rows that it handed out earlier', () => {
  const holdsThem = fc.property(fc.array(step, { maxLength: 8 }), (steps) => {
    const buffer = new PointBuffer(new Projection('all', ['v']));
    const field = new FieldPlace('v');
    const points: Point[] = [];
    const handedOut: [Rows[], Point[]][] = [];
    let count = 0;
    for (const { adds, drops, others, series } of steps) {
      for (let left = adds; left > 0; left--) {
        const fields = Fields.of([{ name: 'v', type: 'float', value: ++count % 100 }, ...others]);
        points.push(new Point(series, new Time(count, 0), fields));
        buffer.add(points[points.length - 1]);
      }
      for (const _ of points.splice(0, drops)) buffer.dropOldest();
      const values = points.map(({ fields }) => fields.get('v') as number);
      expect(buffer.rowsForNow().column(field).values).toEqual(values);
      expect(buffer.isWithin(0, SMALL)).toBe(values.every(SMALL.has));
      handedOut.push([adds === 2 ? buffer.rowsInParts(30) : [buffer.rows()], [...points]]);
    }
    for (const [parts, expected] of handedOut)
      expect(
        parts
          .flatMap((rows) => rows.points())
          .map(show)
          .join(),
      ).toBe(expected.map(show).join());
  });
  fc.assert(holdsThem);
});
