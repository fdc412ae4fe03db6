import type { LambdaEnvironment } from '../lambda/compile.js';
import { evaluateConstant, resolveLambda } from '../lambda/resolve.js';
import type { Limits } from '../limits.js';
import { ScriptError, withExcerpts } from '../text/script-error.js';
import { parseScript } from '../tick/parser.js';
import type {
  Call,
  Chain,
  Expression,
  Link,
  Program,
  Statement,
  TypedVarStatement,
  VarStatement,
} from '../tick/syntax.js';
import { inV01Words, isV01, translateV01 } from '../v01/translate.js';
import { GraphBuilder } from './builder.js';
import type { Catalog } from './catalog.js';
import { readArguments } from './draft.js';
import type { Dbrp, Graph } from './graph.js';
import { t, type ValuesOf } from './params.js';
import { Scope } from './scope.js';
import {
  type Argument,
  type Invocation,
  type ListItem,
  type ScriptValue,
  withArticle,
} from './script-value.js';
import { openConstant, openLambda, standIn, usesVars } from './stand-ins.js';
import type { TaskVars } from './task-vars.js';
import { describeVar, type TemplateVar } from './template-vars.js';

export interface CompileOptions {
  readonly catalog: Catalog;
  /** Gives `now()` outside a lambda. */
  readonly clock: LambdaEnvironment;
  readonly vars?: TaskVars;
  /** The task's databases, unless the script has `dbrp` statements. */
  readonly dbrps?: readonly Dbrp[];
}

/** Runs the statements of a script, today's or v0.1, and gives the graph that they build. Throws `ScriptError`. */
export function compileScript(source: string, options: CompileOptions): Graph {
  return run(source, options.catalog, new Evaluator(options));
}

export interface CompiledTemplate {
  /** It shows the nodes and edges. Its settings may be stand-ins, so it must not be run. */
  readonly graph: Graph;
  readonly vars: ReadonlyMap<string, TemplateVar>;
}

/** Checks all that does not hang on the values that tasks will give to the vars. Throws `ScriptError`. */
export function compileTemplate(
  source: string,
  options: Pick<CompileOptions, 'catalog' | 'clock'>,
): CompiledTemplate {
  const vars = new Map<string, TemplateVar>();
  return { graph: run(source, options.catalog, new Evaluator(options, vars)), vars };
}

function run(source: string, catalog: Catalog, evaluator: Evaluator): Graph {
  return withExcerpts(source, () => {
    const program = parseScript(source, catalog.limits);
    if (!isV01(program)) return evaluator.run(program);
    return inV01Words(() => evaluator.run(translateV01(program, catalog)));
  });
}

/** The databases that a script names itself. May throw `ScriptError`. */
export function dbrpsInScript(source: string, limits?: Limits): Dbrp[] {
  if (!source.includes('dbrp')) return [];
  return parseScript(source, limits).statements.flatMap((statement) =>
    statement.kind === 'dbrp' ? [{ db: statement.database.name, rp: statement.retentionPolicy.name }] : [],
  );
}

const TIME_ARGUMENTS = { length: t.interval(''), shift: t.duration('').default(0) };

function timeBucket(call: Invocation): ScriptValue {
  const { length, shift } = readArguments(TIME_ARGUMENTS, call, 'time') as ValuesOf<typeof TIME_ARGUMENTS>;
  return { type: 'time bucket', length, shift };
}

class Evaluator {
  private readonly builder: GraphBuilder;
  private readonly scope: Scope;
  private readonly dbrps: Dbrp[] = [];

  /** With `templateVars` the script is a template, and its vars are listed there. */
  constructor(
    private readonly options: CompileOptions,
    private readonly templateVars?: Map<string, TemplateVar>,
  ) {
    this.builder = new GraphBuilder(options.catalog);
    this.scope = new Scope(options.vars ?? new Map(), options.catalog.limits);
  }

  run({ statements }: Program): Graph {
    for (const statement of statements) this.execute(statement);
    return this.builder.finish(this.dbrps.length > 0 ? this.dbrps : (this.options.dbrps ?? []));
  }

  private execute(statement: Statement): void {
    if (statement.kind === 'var' || statement.kind === 'typedVar') this.declare(statement);
    else if (statement.kind !== 'dbrp') this.evaluate(statement);
    else if (this.options.dbrps?.length) {
      throw new ScriptError(
        'the databases come from dbrp statements or from the request, not both',
        statement.at,
      );
    } else this.dbrps.push({ db: statement.database.name, rp: statement.retentionPolicy.name });
  }

  private declare(statement: VarStatement | TypedVarStatement): void {
    const { name } = statement;
    if (statement.kind === 'var') this.scope.declare(name, this.evaluate(statement.value));
    else if (this.templateVars) this.scope.declare(name, standIn(statement.type, name));
    else this.scope.declareType(name, statement.type);
    const described = this.templateVars && describeVar(statement, this.scope.get(name));
    if (described) this.templateVars.set(name.name, described);
  }

  private isOpen(expression: Expression): boolean {
    return this.templateVars !== undefined && usesVars(expression);
  }

  private evaluate(expression: Expression): ScriptValue {
    if (expression.kind === 'call' && expression.name === 'time')
      return timeBucket(this.invocation(expression));
    switch (expression.kind) {
      case 'identifier': {
        const { name, at } = expression;
        return name === 'stream' || name === 'batch'
          ? this.builder.source(name, at)
          : this.scope.get(expression);
      }
      case 'chain':
        return this.followChain(expression);
      case 'lambda': {
        const resolve = this.isOpen(expression) ? openLambda : resolveLambda;
        return { type: 'lambda', value: resolve(expression.body, this.scope.lookup) };
      }
      case 'list':
        return { type: 'list', value: expression.items.map((item) => this.listItem(item)) };
      case 'star':
        return { type: 'star' };
      case 'reference': {
        const advice = `write a string as '${expression.name}', and begin a condition with lambda:`;
        throw new ScriptError(
          `double quotes name a field or tag, which only a lambda can read; ${advice}`,
          expression.at,
        );
      }
      default: {
        const workOut = this.isOpen(expression) ? openConstant : evaluateConstant;
        return this.scope.counted(workOut(expression, this.scope.lookup, this.options.clock), expression.at);
      }
    }
  }

  private listItem(item: Expression): ListItem {
    const value = this.evaluate(item);
    if (value.type === 'string' || value.type === 'star') return value;
    throw new ScriptError(`a list holds strings and *, not ${withArticle(value.type)}`, item.at);
  }

  private followChain({ head, links }: Chain): ScriptValue {
    let value = this.evaluate(head);
    for (const link of links) value = this.follow(value, link);
    return value;
  }

  private follow(node: ScriptValue, { operator, target, at }: Link): ScriptValue {
    if (node.type !== 'node') {
      throw new ScriptError(
        `${operator}${target.name} must follow a node, not ${withArticle(node.type)}`,
        at,
      );
    }
    if (target.kind === 'identifier') return this.builder.getProperty(node, target.name, target.at);
    const call = this.invocation(target);
    if (operator === '.') return this.builder.setProperty(node, call);
    return operator === '|' ? this.builder.addNode(node, call) : this.builder.addFunction(node, call);
  }

  private invocation({ name, at, args }: Call): Invocation {
    return { name, at, args: args.map((argument) => this.argument(argument)) };
  }

  private argument(expression: Expression): Argument {
    const value = this.evaluate(expression);
    return { value, at: expression.at, isOpen: value.type !== 'node' && this.isOpen(expression) };
  }
}
