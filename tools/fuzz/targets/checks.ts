import assert from 'node:assert/strict';
import { messageOf } from '../../../pipeline/errors.js';
import { LineReader } from '../../../pipeline/line-protocol/reader.js';
import { SeriesTable } from '../../../pipeline/line-protocol/series-table.js';
import { formatLine } from '../../../pipeline/line-protocol/writer.js';
import type { Point } from '../../../pipeline/model/point.js';
import { Time } from '../../../pipeline/model/time.js';

/** For reading what the product wrote itself, where even a refusal is a fault. */
export function mustWork<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    return assert.fail(`its own output is refused: ${messageOf(error)}`);
  }
}

/** The points of the good lines. */
export function pointsIn(body: Buffer, table = new SeriesTable()): Point[] {
  const options = { database: 'db', retentionPolicy: 'rp', precision: 'ns', now: Time.EPOCH } as const;
  const points: Point[] = [];
  new LineReader(body, options, table).read(Infinity, (point) => points.push(point));
  return points;
}

/** Inputs and recordings pass a point on as a line, which must read back as that one point. */
export function checkLine(point: Point): void {
  const line = formatLine(point);
  assert.deepEqual(
    pointsIn(Buffer.from(line)).map((read) => formatLine(read)),
    [line],
  );
}
