import { Batch, type Message } from './batch.js';
import type { Field } from './fields.js';
import { Names } from './names.js';
import type { Point } from './point.js';
import type { Tags } from './tags.js';
import type { Time } from './time.js';

/** A point or a batch as a table, the way InfluxDB answers a query. */
export class RowForm {
  private constructor(
    readonly name: string,
    readonly tags: Tags,
    /** The names after `time`. */
    readonly columns: readonly string[],
    /** A cell is undefined where the point has no such value. */
    readonly rows: readonly { time: Time; cells: readonly (Field | undefined)[] }[],
  ) {}

  /** A batch's columns are the fields of all its points, and their tags other than the group's. */
  static of(message: Message): RowForm {
    const { name, tags } = message.series;
    if (!(message instanceof Batch)) {
      const { time, fields } = message;
      return new RowForm(name, tags, fields.layout.names.list, [{ time, cells: fields.list() }]);
    }
    const { points } = message;
    const cellsByName = points.map((point) => cellsOf(point, tags));
    const columns = Names.of(cellsByName.flatMap((cells) => [...cells.keys()])).list;
    const rows = points.map(({ time }, index) => ({
      time,
      cells: columns.map((column) => cellsByName[index]?.get(column)),
    }));
    return new RowForm(name, tags, columns, rows);
  }

  toJSON(): unknown {
    const isEmpty = this.rows.length === 0;
    return {
      name: this.name || undefined,
      tags: this.tags.size === 0 ? undefined : new Map(this.tags.entries()),
      columns: isEmpty ? undefined : ['time', ...this.columns],
      values: isEmpty
        ? undefined
        : this.rows.map(({ time, cells }) => [time, ...cells.map((cell) => cell?.value ?? null)]),
    };
  }
}

function cellsOf(point: Point, groupTags: Tags): Map<string, Field> {
  const cells = new Map<string, Field>();
  for (const [name, value] of point.series.tags.entries()) {
    if (!groupTags.keys.has(name)) cells.set(name, { name, type: 'string', value });
  }
  for (const field of point.fields.list()) cells.set(field.name, field);
  return cells;
}
