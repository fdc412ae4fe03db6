import { z } from 'zod';
import { memoize } from '../memo.js';
import type { FieldSet } from '../model/field-set.js';
import { saved } from '../model/saved.js';
import type { Group } from '../model/series.js';
import { GroupTable } from './group-table.js';
import { BYTES_PER_OPERATOR, bytesPerPoint, type Memory } from './memory.js';
import type { GroupOperator, NodeContext, Saves } from './operator.js';
import { detached } from './saved-task.js';

/** How many groups and points, together, go into one piece: a few milliseconds of encoding. */
const PIECE_SIZE = 500;

interface Part {
  /** Takes the state at once. Encoding it, which is the slow half, waits until the pieces are read. */
  capture(): Iterable<unknown>;
  restore(piece: unknown): void;
}

interface CapturedGroup<State> {
  readonly group: Group;
  readonly state: State;
  readonly points: number;
  readonly idle?: number | undefined;
}

/** Making and compiling a schema is slow, and the nodes of a kind mostly have the same. */
const pieceSchemaOf = memoize((state: z.ZodType) =>
  z.array(z.object({ group: saved.group, state, idle: z.int().optional() })),
);

/** All that one node remembers: its group tables, and what else it has asked to have kept. */
export class NodeState {
  private readonly tables: GroupTable<GroupOperator & Saves<unknown>>[] = [];
  private readonly holders: Saves<unknown>[] = [];
  private readonly parts: Part[] = [];

  get groupCount(): number {
    return Math.max(0, ...this.tables.map((table) => table.size));
  }

  get hasGroups(): boolean {
    return this.tables.length > 0;
  }

  addTable<State, Each extends GroupOperator & Saves<State>>(
    node: NodeContext,
    schema: z.ZodType<State>,
    create: (group: Group) => Each,
  ): GroupTable<Each> {
    const table = new GroupTable(node, create);
    const piece = pieceSchemaOf(schema);
    this.tables.push(table);
    this.parts.push({
      capture: () => encodeEach(piece, inPieces(captureGroups<State>(table))),
      restore(plain) {
        for (const { group, state, idle } of piece.parse(plain))
          table.reinstate(group, idle).restore(state as State);
      },
    });
    return table;
  }

  keep<State>(schema: z.ZodType<State>, holder: Saves<State>): void {
    this.holders.push(holder);
    this.parts.push({
      capture: () => encodeEach(schema, detached(holder.saveInParts?.(PIECE_SIZE) ?? [holder.save()])),
      restore: (plain) => holder.restore(schema.parse(plain)),
    });
  }

  /** Like `keep`, but undefined makes no piece. */
  keepIfSet<State>(schema: z.ZodType<State>, holder: Saves<State | undefined>): void {
    this.parts.push({
      capture() {
        const state = detached(holder.save());
        return encodeEach(schema, state === undefined ? [] : [state]);
      },
      restore: (plain) => holder.restore(schema.parse(plain)),
    });
  }

  /** A group comes once for each table that has it. */
  *groups(): Generator<Group> {
    for (const table of this.tables) yield* table.groups();
  }

  findGroup(key: string): Group | undefined {
    return this.tables.map((table) => table.groupOf(key)).find(Boolean);
  }

  holds(group: Group): boolean {
    return this.tables.some((table) => table.find(group) !== undefined);
  }

  pointsOf(group: Group): number {
    return this.tables.reduce((sum, table) => sum + (table.find(group)?.heldPoints ?? 0), 0);
  }

  /** Counts a sweep, and gives the groups that some table has not used for more than `most`. */
  sweep(most: number): Group[] {
    return this.tables.flatMap((table) => table.sweep(most));
  }

  idleSweepsOf(group: Group): number {
    const holding = this.tables.filter((table) => table.find(group) !== undefined);
    return Math.min(...holding.map((table) => table.idleSweepsOf(group)));
  }

  memory(wanted: FieldSet): Memory {
    let points = 0;
    let bytes = 0;
    const count = (held: number, holder: Saves<unknown> | undefined): void => {
      points += held;
      bytes += held * (holder?.bytesPerPoint ?? bytesPerPoint(wanted));
    };
    for (const holder of this.holders) count(holder.heldPoints ?? 0, holder);
    for (const table of this.tables) {
      // A table's operators are all of one kind.
      const [first] = table.values();
      if (first?.heldPoints !== undefined) count(heldBy(table.values()), first);
      bytes += table.size * (first?.ownBytes ?? BYTES_PER_OPERATOR);
    }
    return { groups: this.groupCount, points, bytes };
  }

  forget(group: Group): void {
    for (const table of this.tables) table.delete(group);
  }

  release(): void {
    for (const table of this.tables) table.close();
  }

  /** For each part, its pieces. */
  capture(): Iterable<unknown>[] {
    return this.parts.map((part) => part.capture());
  }

  /** For the state of a node that is declared and set alike. */
  equals(other: NodeState): boolean {
    if (this.groupCount !== other.groupCount) return false;
    const others = other.capture();
    return this.capture().every((pieces, index) => areAlike(pieces, others[index] ?? []));
  }

  copyFrom(other: NodeState): void {
    for (const [index, pieces] of other.capture().entries()) {
      for (const piece of pieces) this.restore(index, piece);
    }
  }

  restore(index: number, piece: unknown): void {
    const part = this.parts[index];
    if (!part) throw new Error('it is that of another script');
    part.restore(piece);
  }
}

function areAlike(pieces: Iterable<unknown>, otherPieces: Iterable<unknown>): boolean {
  const others = otherPieces[Symbol.iterator]();
  for (const piece of pieces) {
    if (JSON.stringify(piece) !== JSON.stringify(others.next().value)) return false;
  }
  return others.next().done === true;
}

function heldBy(holders: Iterable<Saves<unknown>>): number {
  let points = 0;
  for (const holder of holders) points += holder.heldPoints ?? 0;
  return points;
}

function captureGroups<State>(table: GroupTable<GroupOperator & Saves<State>>): CapturedGroup<State>[] {
  const captured: CapturedGroup<State>[] = [];
  table.forEach((operator, group, idleSweeps) => {
    const points = operator.heldPoints ?? 0;
    const states = points > PIECE_SIZE ? operator.saveInParts?.(PIECE_SIZE) : undefined;
    const idle = idleSweeps || undefined;
    for (const state of states ?? [operator.save()])
      captured.push({ group, state: detached(state), points, idle });
  });
  return captured;
}

function* inPieces<State>(groups: CapturedGroup<State>[]): Generator<CapturedGroup<State>[]> {
  let piece: CapturedGroup<State>[] = [];
  let size = 0;
  // Taking them out lets go of the points of each piece once it is written.
  groups.reverse();
  for (let each = groups.pop(); each; each = groups.pop()) {
    piece.push(each);
    size += 1 + each.points;
    if (size < PIECE_SIZE && groups.length > 0) continue;
    yield piece;
    piece = [];
    size = 0;
  }
}

function* encodeEach<Value>(schema: z.ZodType<Value>, values: Iterable<Value>): Generator<unknown> {
  for (const value of values) yield z.encode(schema, value);
}
