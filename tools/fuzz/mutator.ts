const PIECES = [
  ...'()[]{}\'"`\\/|.,=*-+!@#$%&:;<> \t\r\n\0é“\u00A0\uFEFF😀',
  ...['\r\n', "'''", '//', '{{', '}}', '0', '-1', '0.0', '1e999', 'NaN', 'null', '__proto__', 'constructor'],
  ...['9007199254740993', '9223372036854775807', '9223372036854775808', '18446744073709551616'],
].map((text) => Buffer.from(text));

const EDGE_BYTES = [0x00, 0x01, 0x7f, 0x80, 0xfe, 0xff];
const WORD = /[\w.]+|"[^"]*"|'[^']*'/g;
const LONGEST_INPUT = 16_384;

/** Makes inputs by changing samples. The same seed gives the same inputs. */
export class Mutator {
  private readonly words: readonly Buffer[];

  constructor(
    private readonly samples: readonly Buffer[],
    private state: number,
  ) {
    const words = new Set(samples.flatMap((sample) => sample.toString('latin1').match(WORD) ?? []));
    this.words = [...words].map((word) => Buffer.from(word, 'latin1')).concat(PIECES);
  }

  next(): Buffer {
    let input = this.pick(this.samples);
    for (let edits = 1 + this.below(1 + this.below(5)); edits > 0; edits--) input = this.edit(input);
    return input.subarray(0, LONGEST_INPUT);
  }

  private edit(input: Buffer): Buffer {
    const [start, end] = this.below(3) === 0 ? this.wordIn(input) : this.stretchOf(input);
    const old = input.subarray(start, end);
    return Buffer.concat([input.subarray(0, start), this.replacementFor(old), input.subarray(end)]);
  }

  private replacementFor(old: Buffer): Buffer {
    const other = this.pick(this.samples);
    const ways = [
      () => Buffer.alloc(0),
      () => this.pick(PIECES),
      () => this.pick(this.words),
      () => Buffer.concat([old, this.pick(this.words)]),
      () => Buffer.concat([this.pick(PIECES), old]),
      () => other.subarray(...this.stretchOf(other)),
      () => Buffer.concat(Array(2 ** this.below(11)).fill(old)),
      () => Buffer.from(old.map(() => (this.below(2) ? this.pick(EDGE_BYTES) : this.below(256)))),
    ];
    return this.pick(ways)();
  }

  private stretchOf({ length }: Buffer): [start: number, end: number] {
    const start = this.below(length + 1);
    return [start, Math.min(length, start + this.below(2 ** (1 + this.below(5))))];
  }

  /** A change of a whole word mostly keeps the syntax, and so reaches the checks behind it. */
  private wordIn(input: Buffer): [start: number, end: number] {
    const found = [...input.toString('latin1').matchAll(WORD)];
    if (found.length === 0) return this.stretchOf(input);
    const { index, 0: word } = this.pick(found);
    return [index, index + word.length];
  }

  private pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)] as Item;
  }

  /** A linear congruential generator, of which only the high bits are used. */
  private below(bound: number): number {
    this.state = (Math.imul(this.state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((this.state / 2 ** 32) * bound);
  }
}
