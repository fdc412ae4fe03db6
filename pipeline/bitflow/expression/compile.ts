// The expressions of `filter` and `do`, compiled to closures.
import { compileRegex } from '../../lambda/regex.js';
import { DEFAULT_LIMITS } from '../../limits.js';
import { didYouMean } from '../../text/suggest.js';
import type { Functions } from './functions.js';
import { OPERATORS } from './operators.js';
import { asBoolean, asNumber, type Expression, type Value } from './values.js';

const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?/;
const NAME = /[\p{L}_][\p{L}\p{N}_.]*/u;
const ENCLOSED = /"[^"]*"|'[^']*'|`[^`]*`|\[[^\]]*\]/;
const SIGN = /\*\*|[=!<>]=|[=!]~|&&|\|\||\S/;
const TOKEN = new RegExp([NUMBER, NAME, ENCLOSED, SIGN].map(({ source }) => source).join('|'), 'gu');

/** Throws an `Error` for a bad one. */
export function compileExpression(text: string, functions: Functions): Expression {
  return new Compiler(text.match(TOKEN) ?? [], functions).whole();
}

function isString(token: string): boolean {
  return token.length > 1 && /^["'`]/.test(token);
}

function constant(value: Value): Expression {
  return () => value;
}

function metric(name: string): Expression {
  return ({ sample: { header, values } }) => {
    const value = values[header.columnOf(name)];
    if (value === undefined) throw new Error(`there is no metric ${name}${didYouMean(name, header.names)}`);
    return value;
  };
}

class Compiler {
  private index = 0;
  private depth = 0;

  constructor(
    private readonly tokens: readonly string[],
    private readonly functions: Functions,
  ) {}

  whole(): Expression {
    const expression = this.choice();
    if (this.index < this.tokens.length) throw this.unexpected('an operator');
    return expression;
  }

  private choice(): Expression {
    const condition = this.binary(0);
    if (!this.skip('?')) return condition;
    const ifTrue = this.nested(() => this.choice());
    this.expect(':');
    const ifFalse = this.nested(() => this.choice());
    return (scope) => (asBoolean(condition(scope)) ? ifTrue(scope) : ifFalse(scope));
  }

  private binary(least: number): Expression {
    let left = this.unary();
    for (;;) {
      const sign = this.peek();
      const operator = OPERATORS.get(sign);
      if (!operator || operator.level < least) return left;
      this.index++;
      if (sign.endsWith('~') && isString(this.peek())) compileRegex(this.peek().slice(1, -1));
      // Only a power groups from the right.
      const right = this.nested(() => this.binary(sign === '**' ? operator.level : operator.level + 1));
      left = operator.combine(left, right);
    }
  }

  private unary(): Expression {
    const sign = this.peek();
    if (!this.skip('-') && !this.skip('!')) return this.operand();
    const operand = this.nested(() => this.unary());
    return sign === '-' ? (scope) => -asNumber(operand(scope)) : (scope) => !asBoolean(operand(scope));
  }

  private operand(): Expression {
    if (this.skip('(')) {
      const inner = this.nested(() => this.choice());
      this.expect(')');
      return inner;
    }
    const token = this.peek();
    if (!isString(token) && !/^(?:[\p{L}\d_]|\.\d|\[.)/su.test(token)) throw this.unexpected('a value');
    this.index++;
    if (isString(token)) return constant(token.slice(1, -1));
    if (token.startsWith('[')) return metric(token.slice(1, -1));
    if (/^[\d.]/.test(token)) return constant(Number(token));
    if (token === 'true' || token === 'false') return constant(token === 'true');
    return this.skip('(') ? this.call(token) : metric(token);
  }

  private call(name: string): Expression {
    const builtin = this.functions.get(name);
    if (!builtin) throw new Error(`unknown function ${name}${didYouMean(name, this.functions.keys())}`);
    const args: Expression[] = [];
    while (!this.skip(')')) {
      if (args.length > 0) this.expect(',');
      args.push(this.nested(() => this.choice()));
    }
    const count = builtin.length - 1;
    if (args.length !== count) throw new Error(`${name} takes ${count} argument${count === 1 ? '' : 's'}`);
    const [first = constant(''), second = constant('')] = args;
    return (scope) => builtin(scope, first(scope), second(scope));
  }

  private nested(read: () => Expression): Expression {
    if (++this.depth > DEFAULT_LIMITS.nesting) throw new Error('the expression is nested too deeply');
    const expression = read();
    this.depth--;
    return expression;
  }

  private expect(token: string): void {
    if (!this.skip(token)) throw this.unexpected(`'${token}'`);
  }

  private unexpected(expected: string): Error {
    return new Error(`expected ${expected}, but found ${this.peek() || 'the end of the expression'}`);
  }

  private skip(token: string): boolean {
    const isThere = this.peek() === token;
    if (isThere) this.index++;
    return isThere;
  }

  private peek(): string {
    return this.tokens[this.index] ?? '';
  }
}
