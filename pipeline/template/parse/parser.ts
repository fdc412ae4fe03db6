import { Buffer } from 'node:buffer';
import { type Limits, seeSetting } from '../../limits.js';
import { didYouMean } from '../../text/suggest.js';
import type { Action, Body, Branch, Node, ParsedTemplate, Pipeline } from '../syntax.js';
import { TemplateError } from '../template-error.js';
import type { Token } from './lexer.js';
import { PipelineParser } from './pipeline-parser.js';
import { Scope } from './scope.js';
import { shown, TokenStream } from './token-stream.js';

export function parseTemplate(source: string, { nesting, scriptSize }: Limits): ParsedTemplate {
  if (Buffer.byteLength(source) > scriptSize) {
    throw new TemplateError(`it has more than ${scriptSize} bytes${seeSetting('scriptSize')}`, source, 0);
  }
  const parser = new Parser(new TokenStream(source, nesting));
  return { source, main: parser.main(), definitions: parser.definitions };
}

class Parser {
  readonly definitions = new Map<string, Body>();
  private readonly included: { readonly name: string; readonly token: Token }[] = [];
  private scope = new Scope();

  constructor(private readonly tokens: TokenStream) {}

  main(): Body {
    const body = this.nodes(true);
    if (this.tokens.peek().kind !== 'end') {
      const keyword = this.tokens.peek(1);
      throw this.tokens.error(`this ${keyword.text} has no if, with or range before it`, keyword);
    }
    for (const { name, token } of this.included) {
      if (this.definitions.has(name)) continue;
      const hint = didYouMean(name, this.definitions.keys(), (near) => JSON.stringify(near));
      throw this.tokens.error(`template ${shown(token)} is not defined${hint}`, token);
    }
    return body;
  }

  /** Up to the next `else` or `end`, or the end of the source. */
  private nodes(isTopLevel: boolean): Body {
    const { tokens } = this;
    const nodes: Node[] = [];
    while (tokens.peek().kind !== 'end' && !this.seesAction('end') && !this.seesAction('else')) {
      const token = tokens.next();
      if (token.kind === 'text') nodes.push({ kind: 'text', text: token.text });
      else if (isTopLevel && tokens.sees('define')) this.define(tokens.next());
      else nodes.push(this.action(tokens.peek()));
    }
    return nodes;
  }

  private action(first: Token): Action {
    const { tokens } = this;
    const { offset } = first;
    if (tokens.sees('if') || tokens.sees('with')) return this.scope.block(() => this.choice(first));
    if (tokens.accept('range')) return this.scope.block(() => this.range(first));
    if (tokens.accept('template') || tokens.accept('block')) return this.include(first);
    if (tokens.accept('break')) return this.jump('break', first);
    if (tokens.accept('continue')) return this.jump('continue', first);
    if (tokens.sees('define')) throw tokens.error('define cannot stand inside a block', first);
    const pipeline = this.closedPipeline();
    return { kind: pipeline.slots.length > 0 ? 'assign' : 'print', pipeline, offset };
  }

  private choice(opener: Token): Action {
    const { tokens } = this;
    const branches = [this.branch()];
    while (this.seesAction('else') && (tokens.sees('if', 2) || tokens.sees('with', 2))) {
      this.acceptAction('else');
      branches.push(this.branch());
    }
    return { kind: 'choice', branches, otherwise: this.otherwiseAndEnd(opener), offset: opener.offset };
  }

  private branch(): Branch {
    const keyword = this.tokens.next();
    const condition = this.closedPipeline();
    return { offset: keyword.offset, condition, setsDot: keyword.text === 'with', body: this.body(keyword) };
  }

  private range(opener: Token): Action {
    const pipeline = this.closedPipeline(2);
    this.scope.loopDepth++;
    const body = this.body(opener);
    this.scope.loopDepth--;
    return { kind: 'range', pipeline, body, otherwise: this.otherwiseAndEnd(opener), offset: opener.offset };
  }

  private jump(kind: 'break' | 'continue', token: Token): Action {
    if (this.scope.loopDepth === 0) throw this.tokens.error(`${kind} is outside of any range`, token);
    this.tokens.expect('}}');
    return { kind, offset: token.offset };
  }

  /** A `block` is a `template` that brings its definition. */
  private include(opener: Token): Action {
    const token = this.tokens.peek();
    const name = this.pipelines().string();
    const isBlock = opener.text === 'block';
    const pipeline = !isBlock && this.tokens.accept('}}') ? undefined : this.closedPipeline();
    if (isBlock) this.definition(name, opener);
    this.included.push({ name, token });
    return { kind: 'include', name, pipeline, offset: opener.offset };
  }

  private define(opener: Token): void {
    const name = this.pipelines().string();
    this.tokens.expect('}}');
    this.definition(name, opener);
  }

  private definition(name: string, opener: Token): void {
    const outer = this.scope;
    this.scope = new Scope();
    const body = this.body(opener);
    this.scope = outer;
    this.end(opener);
    const earlier = this.definitions.get(name);
    if (!earlier || isBlank(earlier)) this.definitions.set(name, body);
    else if (!isBlank(body))
      throw this.tokens.error(`template ${JSON.stringify(name)} is defined twice`, opener);
  }

  private body(opener: Token): Body {
    return this.tokens.nested(opener, () => this.scope.block(() => this.nodes(false)));
  }

  private otherwiseAndEnd(opener: Token): Body {
    let otherwise: Body = [];
    if (this.acceptAction('else')) {
      this.tokens.expect('}}');
      otherwise = this.body(opener);
    }
    this.end(opener);
    return otherwise;
  }

  private end(opener: Token): void {
    if (this.seesAction('else')) throw this.tokens.unexpected('end', this.tokens.peek(1));
    if (!this.acceptAction('end')) throw this.tokens.error(`this ${opener.text} has no {{ end }}`, opener);
    this.tokens.expect('}}');
  }

  private closedPipeline(mostVariables = 1): Pipeline {
    const pipeline = this.pipelines().pipeline(mostVariables);
    this.tokens.expect('}}');
    return pipeline;
  }

  private pipelines(): PipelineParser {
    return new PipelineParser(this.tokens, this.scope);
  }

  private seesAction(keyword: string): boolean {
    return this.tokens.sees('{{') && this.tokens.sees(keyword, 1);
  }

  private acceptAction(keyword: string): boolean {
    return this.seesAction(keyword) && this.tokens.accept('{{') && this.tokens.accept(keyword);
  }
}

function isBlank(body: Body): boolean {
  return body.every((node) => node.kind === 'text' && node.text.trim() === '');
}
