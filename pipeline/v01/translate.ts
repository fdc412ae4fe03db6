// The v0.1 dialect, as a rewriting of the syntax tree.
import { type Catalog, findName } from '../graph/catalog.js';
import { ScriptError, withExcerpts } from '../text/script-error.js';
import { parseScript } from '../tick/parser.js';
import type { Comments, Expression, Link, Program, Statement, VarStatement } from '../tick/syntax.js';
import { limitWaits } from './additions.js';
import { translateChain } from './chain.js';
import type { Translated, Translation } from './chain-writer.js';
import { parseCondition } from './conditions.js';
import { functionIn } from './map-reduce.js';
import type { Place, Stage } from './stage.js';
import { call, joinComments, lostComments } from './trees.js';
import { Vars } from './vars.js';

/** It has dots only, and calls more than the `.quiet()` that today's `stream` and `batch` have. */
export function isV01({ statements }: Program): boolean {
  const links = statements.flatMap(linksIn);
  if (links.some(({ operator }) => operator !== '.')) return false;
  return links.some(({ target }) => target.kind === 'call' && !findName(target.name, ['quiet']));
}

/** False for a script that does not parse. */
export function isV01Script(source: string): boolean {
  try {
    return isV01(parseScript(source));
  } catch (error) {
    if (error instanceof ScriptError) return false;
    throw error;
  }
}

/** The tree of a script in either dialect, in today's syntax. Throws `ScriptError`. */
export function parseAnyDialect(source: string, catalog: Catalog): Program {
  const program = parseScript(source);
  return isV01(program) ? withExcerpts(source, () => translateV01(program, catalog)) : program;
}

/** Positions stay those of the v0.1 text. Throws `ScriptError`. */
export function translateV01(program: Program, catalog: Catalog): Program {
  return new Translator(catalog).program(program);
}

/** Runs `work`, and has its errors write nodes as v0.1 does: a `|` would take the script out of the dialect. */
export function inV01Words<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof ScriptError)) throw error;
    throw new ScriptError(error.reason.replace(/(?<=^| )\|(?=\w+[(?])/g, '.'), error);
  }
}

function linksIn(statement: Statement): Link[] {
  if (statement.kind === 'var') return linksIn(statement.value);
  if (statement.kind === 'call') return statement.args.flatMap(linksIn);
  if (statement.kind !== 'chain') return [];
  const { head, links } = statement;
  return [...links, ...[head, ...links.map(({ target }) => target)].flatMap(linksIn)];
}

class Translator implements Translation {
  readonly vars = new Vars();
  readonly stages: Stage[] = [];

  constructor(readonly catalog: Catalog) {}

  program({ statements, closingComments }: Program): Program {
    const translated: Statement[] = [];
    let orphaned: Comments | undefined;
    for (const statement of statements) {
      const kept = this.statement(statement);
      if (kept) translated.push({ ...kept, comments: joinComments(orphaned, kept.comments) });
      orphaned = kept ? undefined : joinComments(orphaned, lostComments(statement, {}));
    }
    limitWaits(this.stages);
    return {
      statements: translated.map((statement) => this.withCondition(statement)),
      closingComments: joinComments(orphaned, closingComments),
    };
  }

  translate(expression: Expression): Translated {
    const start = this.placeOf(expression.kind === 'chain' ? expression.head : expression);
    if (expression.kind === 'chain' && start) return translateChain(expression, start, this);
    if (functionIn(expression, this.vars.functions)) {
      throw new ScriptError('a function goes in .map(), .reduce() or .mapReduce()', expression.at);
    }
    return { expression: this.vars.translate(expression), place: start };
  }

  /** Undefined for a var that holds a function, which is written out where it is used. */
  private statement(statement: Statement): Statement | undefined {
    if (statement.kind === 'var') return this.declaration(statement);
    if (statement.kind === 'typedVar') this.vars.declared.add(statement.name.name);
    if (statement.kind === 'typedVar' || statement.kind === 'dbrp') return statement;
    return this.translate(statement).expression;
  }

  private declaration(statement: VarStatement): Statement | undefined {
    const { vars } = this;
    const { name, at } = statement.name;
    if (vars.declared.has(name)) throw new ScriptError(`var ${name} is already declared`, at);
    const use = functionIn(statement.value, vars.functions);
    const translated = use ? undefined : this.translate(statement.value);
    vars.declared.add(name);
    if (use) vars.functions.set(name, use);
    if (!translated) return undefined;
    const { expression: value, place } = translated;
    if (place) vars.places.set(name, place);
    if (value.kind === 'string') vars.texts.set(name, value);
    return { ...statement, value };
  }

  private withCondition(statement: Statement): Statement {
    if (statement.kind !== 'var' || statement.value.kind !== 'string') return statement;
    const isCondition = this.vars.conditions.has(statement.name.name);
    return isCondition
      ? { ...statement, value: parseCondition(statement.value, this.catalog.limits) }
      : statement;
  }

  private placeOf(expression: Expression): Place | undefined {
    if (expression.kind !== 'identifier') return undefined;
    const { name, at } = expression;
    if (name !== 'stream' && name !== 'batch') return this.vars.places.get(name);
    const source = { name, declaration: undefined, parents: [], call: call(name, at) };
    return { stage: { ...source, properties: new Map(), links: [], lastLink: undefined } };
  }
}
