// Records in the form in which every store keeps them: `TABLE/KEY`, and JSON.
import { z } from 'zod';
import { messageOf } from '../pipeline/errors.js';
import { describeIssues } from '../pipeline/schemas.js';
import { parseJson, toJson } from '../pipeline/text/json.js';
import type { Change, Table } from './store.js';

/** Without a value, it deletes. */
export interface Operation {
  readonly key: string;
  readonly value?: string | undefined;
}

export function fullKey(table: Table<unknown>, key: string): string {
  return `${table.name}/${key}`;
}

export function splitKey(full: string): [table: string, key: string] {
  const slash = full.indexOf('/');
  return [full.slice(0, slash), full.slice(slash + 1)];
}

export function toOperation({ table, key, value }: Change): Operation {
  if (value === undefined) return { key: fullKey(table, key) };
  return { key: fullKey(table, key), value: toJson(z.encode(table.schema, value)) };
}

export function decodeRecord<Value>(
  table: Table<Value>,
  key: string,
  text: string,
  onDamage: (problem: string) => void,
): Value | undefined {
  try {
    return table.schema.parse(parseJson(text));
  } catch (error) {
    const cause = error instanceof z.ZodError ? describeIssues(error) : messageOf(error);
    onDamage(`the record ${JSON.stringify(key)} of ${table.name} cannot be read: ${cause}`);
    return undefined;
  }
}
