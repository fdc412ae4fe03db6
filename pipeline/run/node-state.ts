import { z } from 'zod';
import { saved } from '../model/saved.js';
import type { Group } from '../model/series.js';
import { GroupTable } from './group-table.js';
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
}

/** All that one node remembers: its group tables, and what else it has asked to have kept. */
export class NodeState {
  private readonly tables: GroupTable<GroupOperator & Saves<unknown>>[] = [];
  private readonly parts: Part[] = [];

  get groupCount(): number {
    return Math.max(0, ...this.tables.map((table) => table.size));
  }

  addTable<State, Each extends GroupOperator & Saves<State>>(
    node: NodeContext,
    schema: z.ZodType<State>,
    create: (group: Group) => Each,
  ): GroupTable<Each> {
    const table = new GroupTable(node, create);
    const piece = z.array(z.object({ group: saved.group, state: schema }));
    this.tables.push(table);
    this.parts.push({
      capture: () => encodeEach(piece, inPieces(captureGroups<State>(table))),
      restore(plain) {
        for (const { group, state } of piece.parse(plain)) table.get(group).restore(state as State);
      },
    });
    return table;
  }

  keep<State>(schema: z.ZodType<State>, holder: Saves<State>): void {
    this.parts.push({
      capture: () => encodeEach(schema, [detached(holder.save())]),
      restore: (plain) => holder.restore(schema.parse(plain)),
    });
  }

  forget(group: Group): void {
    for (const table of this.tables) table.delete(group);
  }

  release(): void {
    for (const table of this.tables) {
      for (const operator of table.values()) operator.release?.();
    }
  }

  /** For each part, its pieces. */
  capture(): Iterable<unknown>[] {
    return this.parts.map((part) => part.capture());
  }

  restore(index: number, piece: unknown): void {
    const part = this.parts[index];
    if (!part) throw new Error('it is that of another script');
    part.restore(piece);
  }
}

function captureGroups<State>(table: GroupTable<GroupOperator & Saves<State>>): CapturedGroup<State>[] {
  const captured: CapturedGroup<State>[] = [];
  table.forEach((operator, group) => {
    const points = operator.heldPoints ?? 0;
    const states = points > PIECE_SIZE ? operator.saveInParts?.(PIECE_SIZE) : undefined;
    for (const state of states ?? [operator.save()]) captured.push({ group, state: detached(state), points });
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
