import { seeSetting } from '../../limits.js';
import { TemplateError } from '../template-error.js';
import { endOf, type Token, tokenize } from './lexer.js';

const LONGEST_SHOWN = 40;

export class TokenStream {
  private readonly tokens: readonly Token[];
  private readonly end: Token;
  private index = 0;
  private depth = 0;

  constructor(
    private readonly source: string,
    private readonly nesting: number,
  ) {
    this.tokens = tokenize(source);
    this.end = { kind: 'end', text: '', offset: source.length };
  }

  peek(ahead = 0): Token {
    return this.tokens[this.index + ahead] ?? this.end;
  }

  next(): Token {
    const token = this.peek();
    this.index++;
    return token;
  }

  /** Whether a keyword or a symbol comes. */
  sees(text: string, ahead = 0): boolean {
    const token = this.peek(ahead);
    return token.text === text && token.kind !== 'text';
  }

  accept(text: string): boolean {
    const isSeen = this.sees(text);
    if (isSeen) this.index++;
    return isSeen;
  }

  expect(text: string): void {
    if (!this.accept(text)) throw this.unexpected(text);
  }

  /** Whether the next token follows the last without a space. */
  isAdjacent(): boolean {
    return endOf(this.peek(-1)) === this.peek().offset;
  }

  nested<Result>(opener: Token, parse: () => Result): Result {
    if (++this.depth > this.nesting) {
      throw this.error(
        `blocks and parentheses are nested more than ${this.nesting} deep${seeSetting('nesting')}`,
        opener,
      );
    }
    const result = parse();
    this.depth--;
    return result;
  }

  unexpected(wanted: string, token: Token = this.peek()): TemplateError {
    return this.error(`expected ${wanted}, found ${shown(token)}`, token);
  }

  error(reason: string, token: Token): TemplateError {
    return new TemplateError(reason, this.source, token.offset);
  }
}

export function shown({ text }: Token): string {
  return text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}...` : text;
}
