import { Buffer } from 'node:buffer';
import { CEILINGS, type Limits, seeSetting } from '../limits.js';
import { ScriptError, withExcerpts } from '../text/script-error.js';
import { didYouMean } from '../text/suggest.js';
import { TokenCursor } from './cursor.js';
import { ExpressionParser, LINK_OPERATORS } from './expression-parser.js';
import { miscasedOperator } from './hints.js';
import { tokenize } from './lexer.js';
import { type Expression, type Program, type Reference, type Statement, VAR_TYPES } from './syntax.js';
import { isSymbol, shorten } from './tokens.js';

/** Throws a `ScriptError`, with its excerpt, at the first fault. */
export function parseScript(source: string, limits: Limits = CEILINGS): Program {
  checkSize(source, 'script', limits);
  return withExcerpts(source, () => new ScriptParser(new TokenCursor(tokenize(source), limits)).program());
}

/** Parses the text of a lambda without its `lambda:`. Throws as `parseScript` does. */
export function parseLambdaBody(source: string, limits: Limits = CEILINGS): Expression {
  checkSize(source, 'lambda', limits);
  return withExcerpts(source, () => {
    const cursor = new TokenCursor(tokenize(source), limits);
    if (cursor.sees('lambda:')) throw cursor.unexpected('a value', 'give the expression without lambda:');
    const body = new ExpressionParser(cursor).operation();
    if (cursor.peek().kind !== 'end') throw cursor.unexpected('an operator or the end of the expression');
    return body;
  });
}

function checkSize(source: string, kind: string, { scriptSize }: Limits): void {
  const size = Buffer.byteLength(source);
  if (size <= scriptSize) return;
  const reason = `the ${kind} has ${size} bytes, and the limit is ${scriptSize}${seeSetting('scriptSize')}`;
  throw new ScriptError(reason, { line: 1, column: 1 });
}

class ScriptParser {
  private readonly expressions: ExpressionParser;

  constructor(private readonly cursor: TokenCursor) {
    this.expressions = new ExpressionParser(cursor);
  }

  program(): Program {
    const statements: Statement[] = [];
    while (this.cursor.peek().kind !== 'end') statements.push(this.statement());
    return { statements, closingComments: this.cursor.peek().comments };
  }

  private statement(): Statement {
    if (this.cursor.sees('var')) return this.declaration();
    if (this.cursor.sees('dbrp')) return this.dbrp();
    this.checkStatementStart();
    return this.expressions.expression();
  }

  /** Line ends mean nothing, so a slip within a statement often shows as the start of another. */
  private checkStatementStart(): void {
    const { cursor } = this;
    const [first, second] = [cursor.peek(), cursor.peek(1)];
    if (first.kind === 'identifier' && isSymbol(second, '=')) {
      throw new ScriptError(
        `a declaration starts with var; write var ${shorten(first.name)} = ...`,
        first.at,
      );
    }
    if (cursor.previous && miscasedOperator(first) && !isSymbol(second, ...LINK_OPERATORS)) {
      throw cursor.unexpected('an operator or a new statement');
    }
    if (cursor.sees(...LINK_OPERATORS)) {
      throw cursor.unexpected('a statement', 'a chain starts at stream, batch or a var');
    }
    if (cursor.sees(')', ']')) throw cursor.unexpected('a statement', 'it closes nothing');
    if (first.kind === 'symbol' && !cursor.sees('lambda:', '[', '(', '-', '!', '*')) {
      throw cursor.unexpected('a statement');
    }
  }

  private declaration(): Statement {
    const { at, comments } = this.cursor.next();
    const name = this.cursor.expectIdentifier('a name after "var"');
    if (this.cursor.skip('='))
      return { kind: 'var', at, comments, name, value: this.expressions.expression() };

    const word = this.cursor.expectIdentifier(`"=" or a type after var ${shorten(name.name)}`);
    const type = VAR_TYPES.find((candidate) => candidate === word.name);
    if (type === undefined) {
      const known = `expected "=" or one of ${VAR_TYPES.join(', ')}`;
      throw new ScriptError(
        `unknown type ${shorten(word.name)}: ${known}${didYouMean(word.name, VAR_TYPES)}`,
        word.at,
      );
    }
    if (this.cursor.sees('=')) {
      throw this.cursor.unexpected('a new statement', 'a var has a type or a value, not both');
    }
    return { kind: 'typedVar', at, comments, name, type, typeComments: word.comments };
  }

  private dbrp(): Statement {
    const { at, comments } = this.cursor.next();
    const database = this.dbrpName('a database');
    if (!this.cursor.skip('.')) throw this.badDbrp('"." and a retention policy');
    return { kind: 'dbrp', at, comments, database, retentionPolicy: this.dbrpName('a retention policy') };
  }

  private dbrpName(what: string): Reference {
    const token = this.cursor.peek();
    if (token.kind !== 'reference') throw this.badDbrp(`${what} in double quotes`);
    this.cursor.next();
    return token;
  }

  private badDbrp(expected: string): ScriptError {
    return this.cursor.unexpected(expected, 'write dbrp "database"."policy"');
  }
}
