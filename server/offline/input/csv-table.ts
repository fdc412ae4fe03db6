import { BadLine, quote } from '../../../pipeline/line-protocol/bad-line.js';
import { type Field, Fields, type FieldValue } from '../../../pipeline/model/fields.js';
import { type FieldType, Layout } from '../../../pipeline/model/layout.js';
import { Point } from '../../../pipeline/model/point.js';
import { Series } from '../../../pipeline/model/series.js';
import { Tags } from '../../../pipeline/model/tags.js';
import type { Time } from '../../../pipeline/model/time.js';
import { TimeColumn } from './csv-times.js';
import { fieldIn } from './csv-values.js';
import type { LineOptions } from './lines.js';

export interface CsvOptions extends LineOptions {
  /** For rows that name none. */
  readonly measurement: string;
  /** The columns that are tags. */
  readonly tags: readonly string[];
  /** Whether columns of text are tags too, or string fields. */
  readonly textIsTag: boolean;
}

export const TIME_COLUMN = /^(_time|time|timestamp|date|datetime)$/i;
const MEASUREMENT_COLUMN = /^_?measurement$/i;
/** What Flux adds to each row. */
const FLUX_COLUMNS = ['result', 'table', '_start', '_stop', '_field'];
const MOST_KNOWN_SERIES = 100_000;

interface Column {
  readonly index: number;
  readonly name: string;
  /** Undefined until its first value tells. */
  kind: FieldType | 'tag' | undefined;
}

/** Series are found text by text, which is quicker than joining the texts into a key. */
interface Branch {
  readonly next: Map<string, Branch>;
  series: Series | undefined;
}

const newBranch = (): Branch => ({ next: new Map(), series: undefined });

/** Makes points of the rows under one heading. */
export class CsvTable {
  private readonly timeAt: number;
  private readonly measurementAt: number;
  /** InfluxDB 1 writes a series' tags into one cell. */
  private readonly tagsAt: number;
  /** InfluxDB 2 has a row for each field. */
  private readonly fieldAt: number;
  private readonly columns: readonly Column[];
  private readonly times: TimeColumn;
  private knownSeries = newBranch();
  private seriesCount = 0;
  private layout = Layout.EMPTY;

  /** `types` are the cells of InfluxDB 2's `#datatype` row. */
  constructor(
    readonly names: readonly string[],
    private readonly types: readonly string[],
    private readonly hasDecimalComma: boolean,
    private readonly options: CsvOptions,
  ) {
    this.times = new TimeColumn(options.precision);
    const usual = names.findIndex((name) => /^_?time$/i.test(name));
    this.timeAt = usual >= 0 ? usual : names.findIndex((name) => TIME_COLUMN.test(name));
    const named = names.findIndex((name) => MEASUREMENT_COLUMN.test(name));
    this.measurementAt = named < 0 && names[0] === 'name' ? 0 : named;
    this.tagsAt = names[1] === 'tags' ? 1 : -1;
    this.fieldAt = names.indexOf('_field');
    const taken = [this.timeAt, this.measurementAt, this.tagsAt];
    const isTag = (name: string): boolean =>
      this.fieldAt >= 0 ? name !== '_value' : options.tags.includes(name);
    this.columns = names
      .map((name, index): Column => ({ index, name, kind: isTag(name) ? 'tag' : undefined }))
      .filter(({ name, index }) => name !== '' && !taken.includes(index))
      .filter(({ name }) => !names.includes('_time') || !FLUX_COLUMNS.includes(name));
  }

  /** Undefined for a row without a value. Throws `BadLine`. */
  pointOf(cells: readonly string[]): Point | undefined {
    if (cells.length > this.names.length)
      throw new BadLine(`it has ${cells.length} cells, and the heading only ${this.names.length}`);
    const time = this.timeOf(cells[this.timeAt]?.trim() ?? '');
    const tags: [string, string][] = [];
    const fields: Field[] = [];
    for (const column of this.columns) {
      const text = cells[column.index]?.trim();
      if (!text) continue;
      const field = column.kind === 'tag' ? undefined : this.fieldOf(column, text, cells);
      if (field) fields.push(field);
      else tags.push([column.name, text]);
    }
    if (fields.length === 0) return undefined;
    return new Point(this.seriesOf(cells, tags), time, this.laidOut(fields));
  }

  /** Undefined if the column turns out to be a tag. */
  private fieldOf(column: Column, text: string, cells: readonly string[]): Field | undefined {
    const name = cellAt(cells, this.fieldAt) ?? column.name;
    const declared = this.types[column.index];
    const isInt = declared === 'long' || declared === 'unsignedLong';
    const field: Field =
      declared === 'string' || column.kind === 'string'
        ? { name, type: 'string', value: text }
        : fieldIn(name, isInt ? `${text}i` : text, this.hasDecimalComma);
    if (this.fieldAt >= 0) return field;
    column.kind ??= field.type === 'string' && this.options.textIsTag ? 'tag' : field.type;
    if (column.kind === 'tag') return undefined;
    if (column.kind === field.type) return field;
    throw new BadLine(`${quote(text)} is no ${column.kind}, as the first value of ${quote(name)} was`);
  }

  /** Most rows have the names and types of the row before, which saves looking their layout up. */
  private laidOut(fields: readonly Field[]): Fields {
    const { layout } = this;
    const values = layout.newValues<FieldValue>();
    for (const { name, type, value } of fields) {
      const slot = layout.slotOf(name);
      if (layout.size !== fields.length || layout.types[slot] !== type || values[slot] !== undefined) {
        const fresh = Fields.of(fields);
        this.layout = fresh.layout;
        return fresh;
      }
      values[slot] = value;
    }
    return new Fields(layout, values);
  }

  private timeOf(text: string): Time {
    const time = this.times.read(text);
    if (!time)
      throw new BadLine(`expected a time such as 2024-05-06 07:08:09 or a timestamp, found ${quote(text)}`);
    return time;
  }

  private seriesOf(cells: readonly string[], own: [string, string][]): Series {
    const name = cellAt(cells, this.measurementAt) || this.options.measurement;
    const packed = cellAt(cells, this.tagsAt) ?? '';
    if (this.seriesCount >= MOST_KNOWN_SERIES) [this.knownSeries, this.seriesCount] = [newBranch(), 0];
    let branch = branchOf(branchOf(this.knownSeries, name), packed);
    for (const [tag, value] of own) branch = branchOf(branchOf(branch, tag), value);
    if (branch.series) return branch.series;
    const { db: database, rp: retentionPolicy } = this.options.home;
    const tags = Tags.of([...unpacked(packed), ...own].map(([tag, value]) => [copied(tag), copied(value)]));
    this.seriesCount++;
    branch.series = new Series({ name: copied(name), tags, database, retentionPolicy });
    return branch.series;
  }
}

/** Reading an array at -1 is very slow. */
const cellAt = (cells: readonly string[], index: number): string | undefined =>
  index < 0 ? undefined : cells[index];

/** A piece of a text would keep its whole block of the file in memory. */
const copied = (text: string): string => Buffer.from(text).toString();

function branchOf({ next }: Branch, text: string): Branch {
  let branch = next.get(text);
  if (!branch) {
    branch = newBranch();
    next.set(copied(text), branch);
  }
  return branch;
}

function unpacked(tags: string): [string, string][] {
  const plain = (text = ''): string => text.replace(/\\([ ,=])/g, '$1');
  const pairs = tags.matchAll(/((?:\\.|[^\\,=])+)=((?:\\.|[^\\,])+)/g);
  return [...pairs].map(([, key, value]) => [plain(key), plain(value)]);
}
