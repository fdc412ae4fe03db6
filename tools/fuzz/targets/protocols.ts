// What arrives from agents.
import assert from 'node:assert/strict';
import { PointError } from '../../../pipeline/errors.js';
import { SeriesTable } from '../../../pipeline/line-protocol/series-table.js';
import { formatLine } from '../../../pipeline/line-protocol/writer.js';
import { Time } from '../../../pipeline/model/time.js';
import { valueListsIn } from '../../../server/inputs/collectd/packet.js';
import { readPoint } from '../../../server/inputs/graphite/graphite.js';
import { pathMapping } from '../../../server/inputs/graphite/templates.js';
import { pointOfJson, pointOfLine } from '../../../server/inputs/opentsdb/points.js';
import { Frames } from '../../../server/udf/protocol/frames.js';
import { IncomingData } from '../../../server/udf/protocol/incoming.js';
import { decodeResponses } from '../../../server/udf/protocol/messages.js';
import { isPlainError, type Target } from '../target.js';
import { checkLine, pointsIn } from './checks.js';

const isPointError = (error: unknown): boolean => error instanceof PointError;
const wordsOf = (input: Buffer): string[] => input.toString().trim().split(/\s+/);
const hex = (...parts: string[]): Buffer => Buffer.from(parts.join('').replaceAll(' ', ''), 'hex');

/** It has seen earlier inputs, so its guesses are put to the test. */
const usedTable = new SeriesTable(1000);

export const lineProtocol: Target = {
  name: 'line-protocol',
  seeds: () => [
    'cpu,host=server01,dc=eu idle=90.5,n=7i 1700000000000000000\ncpu,host=server02,dc=eu idle=-1e3,n=8i 1700000000000000000\n',
    '# why\r\na\\ b,k\\==v\\,é s="x \\"y\\"\nz\\\\",ok=T,u=18446744073709551615u -5\r\n\r\nm f\\ g=.5',
  ],
  run(input) {
    const points = pointsIn(input, usedTable);
    if (points.length === 0) throw new PointError('no line is good');
    assert.deepEqual(
      points.map((point) => formatLine(point)),
      pointsIn(input).map((point) => formatLine(point)),
    );
    for (const point of points) checkLine(point);
  },
  isRefusal: isPointError,
};

const metricOf = pathMapping({
  templates: ['servers.* .host.measurement.field*', 'measurement.measurement.region dc=eu'],
  tags: ['from=graphite'],
  separator: '_',
});

export const graphite: Target = {
  name: 'graphite',
  seeds: () => ['servers.a.cpu.load.short 1.5 1700000000', 'disk.used.eu -2e3 1700000000.25', 'up 1'],
  run: (input) => checkLine(readPoint(wordsOf(input), metricOf, { now: () => Time.EPOCH })),
  isRefusal: isPointError,
};

export const openTsdb: Target = {
  name: 'opentsdb',
  seeds: () => [
    'put sys.cpu 1700000000 42.5 host=a cpu=0',
    '{"metric": "sys.cpu", "timestamp": 1700000000123, "value": "18", "tags": {"host": "a b", "n": 1}}',
  ],
  run(input) {
    const text = input.toString();
    checkLine(text.startsWith('{') ? pointOfJson(JSON.parse(text)) : pointOfLine(wordsOf(input)));
  },
  isRefusal: (error) => error instanceof PointError || error instanceof SyntaxError,
};

export const collectd: Target = {
  name: 'collectd',
  seeds: () => [
    hex(
      '0000 0006 6100  0001 000c 000000006553f100  0002 0008 63707500  0004 0007 696600',
      '0006 0018 0002 0102 000000000000f83f fffffffffffffffe',
      '0008 000c 1954fc4000000000  0006 000f 0001 00 0000000000000007',
    ),
  ],
  run(input) {
    for (const { time } of valueListsIn(input)) time?.toString();
  },
  isRefusal: isPointError,
};

/** A point with a time, a name, a tag, a float and an int. */
const UDF_POINT =
  '26 8a01 23 0801 12016d 3a06 0a0168 120161 420c 0a0176 11000000000000f83f 4a06 0a016e 10e807';

export const udfFrames: Target = {
  name: 'udf-frames',
  seeds: () => [
    hex(UDF_POINT),
    hex('06 8201 03 0a016d', UDF_POINT, '08 9201 05 0a016d 1801'),
    hex('04 1a02 0801'),
  ],
  run(input) {
    const [frames, incoming] = [new Frames(), new IncomingData()];
    const middle = input.length >> 1;
    const whole = [input.subarray(0, middle), input.subarray(middle)].map((chunk) => frames.add(chunk));
    assert.deepEqual(Buffer.concat(whole), new Frames().add(input));
    for (const response of decodeResponses(Buffer.concat(whole))) incoming.add(response);
    frames.checkNext();
  },
  // The protobuf library says so with a RangeError when a message ends too soon.
  isRefusal: (error) => isPlainError(error) || (error instanceof RangeError && !/stack/.test(error.message)),
};
