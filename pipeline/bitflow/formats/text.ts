import { Buffer } from 'node:buffer';
import { MILLISECOND } from '../../model/duration.js';
import { formatFixed } from '../../template/format/fixed-decimals.js';
import type { Sample } from '../sample.js';
import { formatTime } from './csv-time.js';
import { formatTags } from './tag-string.js';

/** Where the output is no terminal. */
export const USUAL_WIDTH = 160;
const GAP = 3;
const DECIMALS = 4;

/** A title and a table, for people to read. */
export function formatText(sample: Sample, width: number): string {
  const cells = sample.header.names.map(
    (name, column) => `${name} = ${formatFixed(sample.values[column] as number, DECIMALS)}`,
  );
  const lengths = cells.map((cell) => Buffer.byteLength(cell));
  const widths = columnWidths(lengths, width);
  const padded = cells.map((cell, index) => {
    const column = index % widths.length;
    if (column === widths.length - 1 || index === cells.length - 1) return `${cell}\n`;
    return cell + ' '.repeat((widths[column] as number) - (lengths[index] as number));
  });
  return `${titleOf(sample, width)}\n${padded.join('')}`;
}

function titleOf({ time, series }: Sample, width: number): string {
  const title = `${formatTime(time.truncate(MILLISECOND))} (${formatTags(series)})`;
  const room = width - Buffer.byteLength(title);
  if (room < 4) return title;
  const bar = '='.repeat(Math.floor((room - 2) / 2));
  return `${bar} ${title} ${bar}`;
}

/** A column that was widened for one try stays so for the next. */
function columnWidths(lengths: readonly number[], width: number): number[] {
  const widths = lengths.map((length) => length + GAP);
  while (widths.length > 1) {
    widths.pop();
    lengths.forEach((length, index) => {
      const column = index % widths.length;
      widths[column] = Math.max(widths[column] as number, length + GAP);
    });
    if (widths.reduce((sum, each) => sum + each) <= width) break;
  }
  return widths;
}
