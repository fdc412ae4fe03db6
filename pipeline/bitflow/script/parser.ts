import { DEFAULT_LIMITS } from '../../limits.js';
import { ScriptError, withExcerpts } from '../../text/script-error.js';
import { type Group, resolveScript, type WrittenChain, type WrittenElement } from './groups.js';
import { scan } from './scanner.js';
import type { Chain, Parameter, ParameterValue, Token, Word } from './syntax.js';

/** Throws a `ScriptError`. */
export function parse(script: string): Chain {
  return withExcerpts(script, () => resolveScript(new Parser(scan(script)).script()));
}

class Parser {
  private readonly tokens: readonly Token[];
  private index = 0;
  private depth = 0;

  constructor(tokens: readonly Token[]) {
    this.tokens = tokens.filter(({ type }) => type !== 'comment');
  }

  script(): Group {
    const { type, at } = this.peek();
    if (type === 'end') throw new ScriptError('the script is empty', at);
    return { isShared: false, at, chains: this.chains('end') };
  }

  private chains(closer: 'end' | '}'): WrittenChain[] {
    const chains = [this.chain()];
    while (this.skip(';') && this.peek().type !== closer) chains.push(this.chain());
    this.expect(closer, closer === 'end' ? "'->' or ';'" : "'->', ';' or '}'");
    return chains;
  }

  private chain(): WrittenChain {
    const elements = [this.element()];
    while (this.skip('->')) elements.push(this.element());
    return elements;
  }

  private element(): WrittenElement {
    if (this.isAtGroup()) return { kind: 'groups', groups: this.groups() };
    const name = this.word("a step, an endpoint or '{'");
    if (this.skip('(')) {
      const parameters = this.parameters(')');
      this.skipHints();
      return { kind: 'call', name, parameters, groups: this.groups() };
    }
    const words = [name];
    while (this.isWord(0)) {
      if (this.peek(1).type === '(') throw this.unexpected("'->'");
      words.push(this.word('a word'));
    }
    this.skipHints();
    return { kind: 'words', words };
  }

  private groups(): Group[] {
    const groups: Group[] = [];
    while (this.isAtGroup()) groups.push(this.group());
    return groups;
  }

  private group(): Group {
    const { type, at } = this.next();
    if (++this.depth > DEFAULT_LIMITS.nesting) {
      throw new ScriptError(`blocks are nested more than ${DEFAULT_LIMITS.nesting} deep`, at);
    }
    const isShared = type === '[';
    const chains = isShared ? [this.chain()] : this.chains('}');
    if (isShared) this.expect(']', "'->' or ']'");
    this.depth--;
    return { isShared, at, chains };
  }

  /** Hints are advice for a scheduler, and there is none. */
  private skipHints(): void {
    const isHint = this.peek(1).type === ']' || (this.isWord(1) && this.peek(2).type === '=');
    if (isHint && this.skip('[')) this.parameters(']');
  }

  private parameters(closer: ')' | ']'): Parameter[] {
    return this.list(closer, () => ({ name: this.key(), value: this.value() }));
  }

  private key(): Word {
    const name = this.word("a parameter's name");
    this.expect('=', "'='");
    return name;
  }

  private value(): ParameterValue {
    const text = (): string => this.word('a value').text;
    if (this.skip('[')) return this.list(']', text);
    if (!this.skip('{')) return text();
    const map = new Map<string, string>();
    this.list('}', () => {
      const key = this.key();
      if (map.has(key.text)) throw new ScriptError(`the key ${key.text} is given twice`, key.at);
      map.set(key.text, text());
    });
    return map;
  }

  private list<Item>(closer: ')' | ']' | '}', item: () => Item): Item[] {
    const items: Item[] = [];
    while (this.peek().type !== closer) {
      items.push(item());
      if (!this.skip(',')) break;
    }
    this.expect(closer, `',' or '${closer}'`);
    return items;
  }

  private word(expected: string): Word {
    if (!this.isWord(0)) throw this.unexpected(expected);
    const { text, at } = this.next();
    return { text, at };
  }

  private expect(type: Token['type'], expected: string): void {
    if (!this.skip(type)) throw this.unexpected(expected);
  }

  private unexpected(expected: string): ScriptError {
    const { type, text, at, start } = this.peek();
    const before = this.tokens[this.index - 1];
    if (type === '{' && before?.type === 'word' && before.text.endsWith('$') && before.end === start) {
      return new ScriptError(`a word with \${..} must be in quotes, as in "files://\${host}.csv"`, before.at);
    }
    const found = type === 'end' ? 'the end of the script' : `'${text}'`;
    return new ScriptError(`expected ${expected}, but found ${found}`, at);
  }

  private isWord(ahead: number): boolean {
    const { type } = this.peek(ahead);
    return type === 'word' || type === 'quoted';
  }

  private isAtGroup(): boolean {
    const { type } = this.peek();
    return type === '{' || type === '[';
  }

  private skip(type: Token['type']): boolean {
    const isThere = this.peek().type === type;
    if (isThere) this.index++;
    return isThere;
  }

  private next(): Token {
    const token = this.peek();
    this.index++;
    return token;
  }

  private peek(ahead = 0): Token {
    return this.tokens[Math.min(this.index + ahead, this.tokens.length - 1)] as Token;
  }
}
