// Two-way schemas for what is saved. Encoding gives plain JSON; decoding checks it and rebuilds the value.
import { z } from 'zod';
import { batch, fields, message, point, points, rows } from './forms/points.js';
import { type Form, float, int, time } from './forms/scalars.js';
import { group, series, tags } from './forms/series.js';

function toCodec<Value>({ read, write }: Form<Value>): z.ZodType<Value> {
  return z.codec(z.unknown(), z.unknown() as z.ZodType<Value, Value>, { decode: read, encode: write });
}

export const saved = {
  float: toCodec(float),
  int: toCodec(int),
  time: toCodec(time),
  tags: toCodec(tags),
  group: toCodec(group),
  series: toCodec(series),
  fields: toCodec(fields),
  point: toCodec(point),
  points: toCodec(points),
  rows: toCodec(rows),
  batch: toCodec(batch),
  message: toCodec(message),
};
