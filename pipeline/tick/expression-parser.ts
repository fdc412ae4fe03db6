import { checkRegex } from '../lambda/regex.js';
import { regexSize } from '../lambda/regex-size.js';
import { seeSetting } from '../limits.js';
import { ScriptError } from '../text/script-error.js';
import type { TokenCursor } from './cursor.js';
import { kapacitorNeedsParentheses, withParentheses } from './parentheses.js';
import { isBinaryOperator, PRECEDENCE } from './precedence.js';
import type { Call, Comments, Expression, Identifier, Link, Located } from './syntax.js';
import { describeToken, isSymbol, shorten, type Token } from './tokens.js';

/** The greatest depth of an expression's tree, so that every pass over it can be recursive. */
export const MAX_DEPTH = 1000;

export const LINK_OPERATORS = ['|', '.', '@'] as const;

export class ExpressionParser {
  /** Of the nodes that have children. */
  private readonly depths = new Map<Expression, number>();
  private sizeOfRegexes = 0;

  constructor(private readonly cursor: TokenCursor) {}

  /** A chain, a lambda, a list or an operation. */
  expression(): Expression {
    if (this.cursor.sees('lambda:')) return this.lambda();
    if (this.cursor.sees('[')) return this.list();
    if (this.cursor.peek().kind !== 'identifier') return this.operation();
    const head = this.nameOrCall(this.cursor.expectIdentifier('a name'), () => this.expression());
    const links = this.links();
    if (links.length === 0) return this.operatorsAfter(head, 0);
    const parts = [head, ...links.map((link) => link.target)];
    return this.measured({ kind: 'chain', at: head.at, head, links }, parts);
  }

  /** Values and the operators between them: what a lambda holds. */
  operation(): Expression {
    return this.operatorsAfter(this.primary(), 0);
  }

  private lambda(): Expression {
    const { at, comments } = this.cursor.next();
    const body = this.operation();
    return this.measured({ kind: 'lambda', at, comments, body }, [body]);
  }

  private list(): Expression {
    const bracket = this.cursor.next();
    const { items, closingComments } = this.itemsUpTo(']', bracket, () => this.listItem());
    const { at, comments } = bracket;
    return this.measured({ kind: 'list', at, comments, items, closingComments }, items);
  }

  private listItem(): Expression {
    const token = this.cursor.peek();
    if (token.kind === 'string' || isSymbol(token, '*')) return this.primary();
    const expected = 'a string, a var or * in the list';
    if (token.kind === 'reference') throw this.cursor.unexpected(expected, 'a string has single quotes');
    return this.cursor.expectIdentifier(expected);
  }

  private links(): Link[] {
    const links: Link[] = [];
    for (;;) {
      const operator = LINK_OPERATORS.find((symbol) => this.cursor.sees(symbol));
      if (operator === undefined) return links;
      const { at, comments } = this.cursor.next();
      const name = this.cursor.expectIdentifier(`a name after "${operator}"`);
      if (operator !== '.' && !this.cursor.sees('(')) {
        throw new ScriptError(
          `expected "(" after the name; write ${operator}${shorten(name.name)}()`,
          name.at,
        );
      }
      links.push({ operator, at, comments, target: this.nameOrCall(name, () => this.expression()) });
    }
  }

  private nameOrCall(identifier: Identifier, argument: () => Expression): Call | Identifier {
    const bracket = this.cursor.peek();
    if (!this.cursor.skip('(')) return identifier;
    const { items: args, closingComments } = this.itemsUpTo(')', bracket, argument);
    const { name, at, comments } = identifier;
    return this.measured({ kind: 'call', at, comments, name, args, closingComments }, args);
  }

  private itemsUpTo(
    closer: string,
    bracket: Token,
    item: () => Expression,
  ): { items: Expression[]; closingComments: Comments | undefined } {
    return this.cursor.within(bracket, () => {
      const items: Expression[] = [];
      while (!this.cursor.sees(closer)) {
        items.push(item());
        if (!this.cursor.skip(',')) break;
      }
      return { items, closingComments: this.cursor.expect(closer, `"," or "${closer}"`).comments };
    });
  }

  /** Extends `first` with every operator that binds more tightly than `floor`. */
  private operatorsAfter(first: Expression, floor: number): Expression {
    let left = first;
    for (;;) {
      const token = this.cursor.peek();
      const operator = token.kind === 'symbol' ? token.text : '';
      if (!isBinaryOperator(operator) || PRECEDENCE[operator] <= floor) return left;
      const { at, comments } = this.cursor.next();
      const right = this.operatorsAfter(this.primary(), PRECEDENCE[operator]);
      left = this.measured({ kind: 'binary', at, comments, operator, left, right }, [left, right]);
    }
  }

  private primary(): Expression {
    const token = this.cursor.peek();
    if (this.cursor.sees('(')) return this.group();
    if (this.cursor.sees('-', '!')) return this.unary();
    if (this.cursor.sees('*')) return { kind: 'star', at: token.at, comments: this.cursor.next().comments };
    if (token.kind === 'symbol' || token.kind === 'end') {
      const { previous } = this.cursor;
      throw this.cursor.unexpected(previous ? `a value after ${describeToken(previous)}` : 'a value');
    }
    this.cursor.next();
    if (token.kind === 'regex') this.checkRegex(token.value, token);
    return token.kind === 'identifier' ? this.nameOrCall(token, () => this.operation()) : token;
  }

  private unary(): Expression {
    const operator = this.cursor.sees('-') ? '-' : '!';
    const token = this.cursor.next();
    const operand = this.cursor.within(token, () => this.primary());
    return this.measured({ kind: 'unary', at: token.at, comments: token.comments, operator, operand }, [
      operand,
    ]);
  }

  private group(): Expression {
    const before = this.cursor.previous;
    const opener = this.cursor.next();
    return this.cursor.within(opener, () => {
      const first = this.cursor.peek();
      const inner = this.operation();
      const closer = this.cursor.expect(')', 'an operator or ")"');
      const holdsComments = first.comments !== undefined || closer.comments !== undefined;
      const mustStay = holdsComments || kapacitorNeedsParentheses(inner, before, this.cursor.peek());
      const grouped = withParentheses(
        inner,
        { opening: opener.comments, closing: closer.comments },
        mustStay,
      );
      this.depths.set(grouped, this.depthOf(inner));
      return grouped;
    });
  }

  private measured<Node extends Expression>(node: Node, children: readonly Expression[]): Node {
    const depth = 1 + children.reduce((deepest, child) => Math.max(deepest, this.depthOf(child)), 0);
    if (depth > MAX_DEPTH) {
      throw new ScriptError(
        `this expression is more than ${MAX_DEPTH} operations deep; group its parts in parentheses`,
        node.at,
      );
    }
    this.depths.set(node, depth);
    return node;
  }

  private depthOf(node: Expression): number {
    return this.depths.get(node) ?? 1;
  }

  /** Many regexes that are each within their limit would still be slow to compile. */
  private checkRegex(pattern: string, { at }: Located): void {
    const { limits } = this.cursor;
    checkRegex(pattern, limits, at);
    this.sizeOfRegexes += regexSize(pattern);
    if (this.sizeOfRegexes <= limits.scriptSize) return;
    const reason = `with their repeats written out, the regexes have more than ${limits.scriptSize} characters`;
    throw new ScriptError(reason + seeSetting('scriptSize'), at);
  }
}
