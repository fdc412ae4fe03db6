import { Layout } from '../model/layout.js';
import { BadLine, quote } from './bad-line.js';
import type { Body, BytePattern } from './body.js';
import { COMMA, EQUALS, LINE_FEED, QUOTE, SPACE } from './bytes.js';
import {
  endOfString,
  endOfValue,
  endsValue,
  NO_MATCH,
  WRITTEN_TYPES,
  type WrittenType,
} from './value-syntax.js';

interface WrittenField {
  /** The key as written, with the comma before it and the `=` after it. */
  readonly lead: BytePattern;
  readonly type: WrittenType;
  readonly slot: number;
}

/** The keys and types of a line's fields, as written. Later lines are compared with it rather than parsed. */
export class FieldShape {
  private constructor(
    readonly layout: Layout,
    private readonly fields: readonly WrittenField[],
  ) {}

  /** Parses the fields that begin at `start`, unless they reach beyond `limit`. Throws `BadLine`. */
  static learn(body: Body, start: number, limit: number): FieldShape | undefined {
    if (body.at(start) === LINE_FEED)
      throw new BadLine('there is no field; a line is: name[,tag=value] field=value');
    const found: { name: string; type: WrittenType; lead: BytePattern }[] = [];
    let position = start;
    do {
      const { name, valueStart } = readKey(body, found.length === 0 ? position : position + 1);
      const { type, end } = checkValue(body, valueStart, name);
      if (end > limit) return undefined;
      found.push({ name, type, lead: body.pattern(position, valueStart) });
      position = end;
    } while (body.at(position) === COMMA);
    const layout = Layout.of(found.map(({ name, type }) => [name, type]));
    return new FieldShape(
      layout,
      found.map(({ name, type, lead }) => ({ lead, type, slot: layout.slotOf(name) })),
    );
  }

  /**
   * Checks that the fields at `start` have this shape, and notes in `starts`, from `first` on, where each
   * value begins. Gives the position after them, or NO_MATCH.
   */
  match(body: Body, start: number, starts: Int32Array, first: number): number {
    let position = start;
    for (const { lead, type, slot } of this.fields) {
      if (!body.matches(position, lead)) return NO_MATCH;
      starts[first + slot] = position + lead.length;
      position = endOfValue(body, position + lead.length, type);
      if (position === NO_MATCH) return NO_MATCH;
    }
    const next = body.at(position);
    return next !== COMMA && endsValue(next) ? position : NO_MATCH;
  }
}

function readKey(body: Body, start: number): { name: string; valueStart: number } {
  const end = body.findUnescaped(start, [EQUALS, COMMA, SPACE]);
  const written = body.text(start, end).replace(/^[\t\r]+|\r$/g, '');
  if (written === '') throw new BadLine('a field has no name');
  if (body.at(end) !== EQUALS) throw new BadLine(`expected a field as name=value, found ${quote(written)}`);
  return { name: written.replace(/\\([, ="])/g, '$1'), valueStart: end + 1 };
}

function checkValue(body: Body, start: number, name: string): { type: WrittenType; end: number } {
  for (const type of WRITTEN_TYPES) {
    const end = endOfValue(body, start, type);
    if (end !== NO_MATCH && endsValue(body.at(end))) return { type, end };
  }
  throw new BadLine(`field ${quote(name)} ${describeFault(body, start)}`);
}

function describeFault(body: Body, start: number): string {
  if (body.at(start) === QUOTE) {
    const end = endOfString(body, start);
    const isOpen = end === NO_MATCH || end > body.findUnescaped(start, []);
    return isOpen
      ? 'has a string that is not closed'
      : 'has text after its closing quote; write a quote in a string as \\"';
  }
  const text = body.text(start, body.findUnescaped(start, [COMMA, SPACE])).trimEnd();
  if (text === '') return 'has no value';
  if (/^(-?\d+i|\d+u)$/.test(text)) return `has the value ${quote(text)}, which does not fit 64 bits`;
  if (/^-?\d[\d.eE+-]*$/.test(text) && Math.abs(Number(text)) === Number.POSITIVE_INFINITY) {
    return `has the value ${quote(text)}, which is too large for a float`;
  }
  return `has the value ${quote(text)}; expected a float (1.5), an integer (1i), true, false or a "string"`;
}
