import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Fields } from '../../../pipeline/model/fields.js';
import type { Point } from '../../../pipeline/model/point.js';
import { RecordingFolder } from '../../../store/recordings/folder.js';
import { inTimeOrder } from '../../recordings/time-order.js';

/** In time order, with the points of one series and time made one, as InfluxDB stores them. */
export async function* sorted(chunks: AsyncIterable<readonly Point[]>): AsyncGenerator<Point[]> {
  const scratch = await mkdtemp(join(tmpdir(), 'farad-sort-'));
  try {
    yield* merged(inTimeOrder(chunks, new RecordingFolder(scratch)));
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}

async function* merged(chunks: AsyncIterable<readonly Point[]>): AsyncGenerator<Point[]> {
  const ofOneTime = new Map<string, Point>();
  let previous: Point | undefined;
  for await (const points of chunks) {
    const done: Point[] = [];
    for (const point of points) {
      if (previous && !previous.time.equals(point.time)) {
        for (const whole of ofOneTime.values()) done.push(whole);
        ofOneTime.clear();
      }
      previous = point;
      const { database, retentionPolicy, name, tags } = point.series;
      const key = JSON.stringify([database, retentionPolicy, name, tags.keys.list, tags.values]);
      const earlier = ofOneTime.get(key)?.fields.list();
      ofOneTime.set(key, earlier ? point.withFields(Fields.of([...earlier, ...point.fields.list()])) : point);
    }
    yield done;
  }
  yield [...ofOneTime.values()];
}
