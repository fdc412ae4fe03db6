import { checkRegex } from '../lambda/regex.js';
import { resolveLambda, type VarLookup } from '../lambda/resolve.js';
import { DEFAULT_LIMITS, type Limits, seeSetting } from '../limits.js';
import { type Position, ScriptError } from '../text/script-error.js';
import { didYouMean } from '../text/suggest.js';
import { parseLambdaBody } from '../tick/parser.js';
import type { Expression, Identifier, VarType } from '../tick/syntax.js';
import { type ScriptValue, withArticle } from './script-value.js';
import type { TaskVar, TaskVars } from './task-vars.js';

const TAKEN_NAMES = ['stream', 'batch', 'time'];
/** Each var can double the text of the one before. In all, a script may handle this many times its limit. */
const MOST_TEXT_GROWTH = 4;

/** A script's vars. A task's own values replace the defaults where they are declared. */
export class Scope {
  private readonly values = new Map<string, ScriptValue>();
  private textHandled = 0;

  constructor(
    private readonly taskVars: TaskVars,
    private readonly limits: Limits = DEFAULT_LIMITS,
  ) {}

  declare(name: Identifier, byDefault: ScriptValue): void {
    // Kapacitor lets no task var replace a node.
    const given = byDefault.type === 'node' ? undefined : this.givenValue(name, byDefault.type);
    this.set(name, given ?? byDefault);
  }

  declareType(name: Identifier, type: VarType): void {
    const given = this.givenValue(name, type);
    if (!given)
      throw new ScriptError(
        `var ${name.name} has no default, so the task must give it ${withArticle(type)}`,
        name.at,
      );
    this.set(name, given);
  }

  get({ name, at }: Identifier): ScriptValue {
    const value = this.values.get(name);
    if (value) return this.counted(value, at);
    const near = didYouMean(name, [...this.values.keys(), 'stream', 'batch', 'TRUE', 'FALSE']);
    const advice = near || `; a field or tag is written "${name}", a string '${name}'`;
    throw new ScriptError(`no var ${name} is declared above${advice}`, at);
  }

  /** Notes that the script has read or made a value. */
  counted(value: ScriptValue, at: Position): ScriptValue {
    const items = value.type === 'list' ? value.value : [value];
    for (const item of items) this.textHandled += 1 + (item.type === 'string' ? item.value.length : 0);
    const most = MOST_TEXT_GROWTH * this.limits.scriptSize;
    if (this.textHandled <= most) return value;
    const reason = `with its vars filled in, the script has more than ${most} characters of text`;
    throw new ScriptError(reason + seeSetting('scriptSize'), at);
  }

  /** The vars as operations and lambdas see them. */
  readonly lookup: VarLookup = (name) => {
    const found = this.get(name);
    if (found.type === 'lambda') return found.value;
    if (
      found.type === 'node' ||
      found.type === 'list' ||
      found.type === 'star' ||
      found.type === 'time bucket'
    ) {
      throw new ScriptError(
        `var ${name.name} is ${withArticle(found.type)}, which an expression cannot use`,
        name.at,
      );
    }
    return found;
  };

  private set({ name, at }: Identifier, value: ScriptValue): void {
    if (TAKEN_NAMES.includes(name))
      throw new ScriptError(`the name ${name} is taken; give the var another`, at);
    if (this.values.has(name)) throw new ScriptError(`var ${name} is already declared`, at);
    this.values.set(name, value);
  }

  private givenValue({ name, at }: Identifier, type: string): ScriptValue | undefined {
    const given = this.taskVars.get(name);
    if (!given) return undefined;
    if (given.type === type) return this.valueOf(given, at);
    throw new ScriptError(
      `var ${name} is ${withArticle(type)}, but the task gives ${withArticle(given.type)}`,
      at,
    );
  }

  private valueOf(given: TaskVar, at: Position): ScriptValue {
    if (given.type === 'regex') checkRegex(given.value, this.limits, at);
    if (given.type !== 'lambda') return given;
    return { type: 'lambda', value: resolveLambda(placedAt(this.parse(given.value, at), at), this.lookup) };
  }

  private parse(lambda: string, at: Position): Expression {
    try {
      return parseLambdaBody(lambda, this.limits);
    } catch (error) {
      throw error instanceof ScriptError
        ? new ScriptError(`in the task's value, ${error.reason}`, at)
        : error;
    }
  }
}

/** A task's lambda is not in the script, so its errors point at the var that takes it. */
function placedAt(expression: Expression, at: Position): Expression {
  const place = (inner: Expression): Expression => placedAt(inner, at);
  switch (expression.kind) {
    case 'unary':
      return { ...expression, at, operand: place(expression.operand) };
    case 'binary':
      return { ...expression, at, left: place(expression.left), right: place(expression.right) };
    case 'call':
      return { ...expression, at, args: expression.args.map(place) };
    default:
      return { ...expression, at };
  }
}
