import { InternTable } from '../memo.js';
import { Names } from './names.js';

/** Only `eval` makes durations, and only `join` nulls. */
export type FieldType = 'int' | 'float' | 'string' | 'bool' | 'duration' | 'null';

const table = new InternTable<Layout>(10_000);

/** The names and types of a point's fields, shared by all points that have the same. A slot is an index. */
export class Layout {
  static readonly EMPTY = Layout.of([]);

  private readonly blank: readonly undefined[];

  private constructor(
    readonly names: Names,
    readonly types: readonly FieldType[],
  ) {
    this.blank = Array.from(types, () => undefined);
  }

  /** Sorts by name. Of a repeated name the last wins. */
  static of(fields: Iterable<readonly [string, FieldType]>): Layout {
    const typeByName = new Map(fields);
    const names = Names.of(typeByName.keys());
    const types = names.list.map((name) => typeByName.get(name) ?? 'null');
    return table.intern(names.key + types.join(), () => new Layout(names, types));
  }

  get size(): number {
    return this.types.length;
  }

  /** Room for a point's values. Unlike `new Array`, it never has to change its representation as it is filled. */
  newValues<Value>(): (Value | undefined)[] {
    return this.blank.slice();
  }

  /** -1 if absent. */
  slotOf(name: string): number {
    return this.names.indexOf(name);
  }

  typeOf(name: string): FieldType | undefined {
    const slot = this.slotOf(name);
    return slot < 0 ? undefined : this.types[slot];
  }

  entries(): [string, FieldType][] {
    return this.names.list.map((name, slot) => [name, this.types[slot] ?? 'null']);
  }
}

export function isNumeric(type: string | undefined): type is 'int' | 'float' {
  return type === 'int' || type === 'float';
}
