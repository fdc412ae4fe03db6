import { type Limits, seeSetting } from '../limits.js';
import { ScriptError } from '../text/script-error.js';
import { hintFor } from './hints.js';
import type { Identifier } from './syntax.js';
import { describeToken, isSymbol, type Token } from './tokens.js';

/** A parser's place in the tokens. */
export class TokenCursor {
  private index = 0;
  /** The brackets and unary operators around that place, outermost first. */
  private readonly openers: Token[] = [];

  constructor(
    private readonly tokens: Token[],
    readonly limits: Limits,
  ) {}

  peek(ahead = 0): Token {
    const token = this.tokens[this.index + ahead] ?? this.tokens.at(-1);
    return token ?? { kind: 'end', at: { line: 1, column: 1 } };
  }

  get previous(): Token | undefined {
    return this.tokens[this.index - 1];
  }

  sees(...symbols: readonly string[]): boolean {
    return isSymbol(this.peek(), ...symbols);
  }

  next(): Token {
    const token = this.peek();
    this.index++;
    return token;
  }

  /** Passes a symbol that the tree does not record, if it is next. Its comments go to the token after it. */
  skip(symbol: string): boolean {
    if (!this.sees(symbol)) return false;
    const { comments } = this.next();
    if (comments) {
      const heir = this.peek();
      this.tokens[this.index] = { ...heir, comments: [...comments, ...(heir.comments ?? [])] };
    }
    return true;
  }

  expect(symbol: string, expected: string): Token {
    if (!this.sees(symbol)) throw this.unexpected(expected);
    return this.next();
  }

  expectIdentifier(expected: string): Identifier {
    const token = this.peek();
    if (token.kind !== 'identifier') throw this.unexpected(expected);
    this.next();
    return token;
  }

  /** Runs `parse` on what the bracket or unary operator `opener` encloses. */
  within<Result>(opener: Token, parse: () => Result): Result {
    const { nesting } = this.limits;
    if (this.openers.length === nesting) {
      throw new ScriptError(
        `this is nested more than ${nesting} levels deep${seeSetting('nesting')}`,
        opener.at,
      );
    }
    this.openers.push(opener);
    const result = parse();
    this.openers.pop();
    return result;
  }

  /** The error for a next token that is not what was `expected`. */
  unexpected(expected: string, hint = hintFor(this.peek(), this.previous)): ScriptError {
    const found = this.peek();
    const bracket = this.openers.findLast((opener) => isSymbol(opener, '(', '['));
    if (bracket && hint === undefined && !this.isClosedLater()) {
      const { line, column } = found.at;
      return new ScriptError(
        `this ${describeToken(bracket)} is never closed: expected ${expected}, ` +
          `found ${describeToken(found)} at line ${line}, column ${column}`,
        bracket.at,
      );
    }
    return new ScriptError(
      `expected ${expected}, found ${describeToken(found)}${hint ? `; ${hint}` : ''}`,
      found.at,
    );
  }

  private isClosedLater(): boolean {
    let open = 1;
    for (const token of this.tokens.slice(this.index)) {
      if (isSymbol(token, '(', '[')) open++;
      if (isSymbol(token, ')', ']')) open--;
      if (open === 0) return true;
    }
    return false;
  }
}
