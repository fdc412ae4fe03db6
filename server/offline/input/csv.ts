import { BadLine } from '../../../pipeline/line-protocol/bad-line.js';
import type { Point } from '../../../pipeline/model/point.js';
import type { Chunks } from './bytes.js';
import { cellsOf, rowsOf } from './csv-rows.js';
import { type CsvOptions, CsvTable, TIME_COLUMN } from './csv-table.js';

const DELIMITERS = [',', ';', '\t'];

/** Undefined unless the first line that is no comment is a heading with a time column. */
export function csvDelimiterOf(head: string): string | undefined {
  const first = head.split(/\r?\n/).find((line) => !/^\s*(#|$)/.test(line)) ?? '';
  if (/^\S+ \S+=/.test(first)) return undefined;
  return DELIMITERS.find((delimiter) => isHeading(cellsOf(first, delimiter) ?? []));
}

const isHeading = (cells: readonly string[]): boolean =>
  cells.length > 1 && cells.some((cell) => TIME_COLUMN.test(cell.trim()));

export async function* pointsInCsv(
  chunks: Chunks,
  delimiter: string,
  options: CsvOptions,
): AsyncGenerator<Point[]> {
  const reader = new CsvReader(delimiter !== ',', options);
  for await (const rows of rowsOf(chunks, delimiter)) {
    const points: Point[] = [];
    for (const { line, cells } of rows) {
      try {
        const point = reader.read(cells);
        if (point) points.push(point);
      } catch (error) {
        if (!(error instanceof BadLine)) throw error;
        options.badLines.add(line, error.cause);
      }
    }
    yield points;
  }
}

/** InfluxDB's exports hold several tables, each with its heading. */
class CsvReader {
  private table: CsvTable | undefined;
  private types: readonly string[] = [];

  constructor(
    private readonly hasDecimalComma: boolean,
    private readonly options: CsvOptions,
  ) {}

  read(cells: readonly string[] | undefined): Point | undefined {
    if (!cells) throw new BadLine('a quote is never closed');
    if (cells[0] === '#datatype') this.types = cells;
    if (cells[0]?.startsWith('#') || cells.every((cell) => cell.trim() === '')) return undefined;
    const isNewTable =
      !this.table || (cells[0] === this.table.names[0] && isHeading(cells) && !cells.some(looksLikeTime));
    if (!isNewTable) return this.table?.pointOf(cells);
    const names = cells.map((cell) => cell.trim());
    this.table = new CsvTable(names, this.types, this.hasDecimalComma, this.options);
    return undefined;
  }
}

/** A row of data may hold the word `time` too, but a heading holds no time. */
const looksLikeTime = (cell: string): boolean => /^\d{4}/.test(cell);
