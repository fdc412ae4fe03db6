import type { Limits } from '../limits.js';
import { type Position, ScriptError } from '../text/script-error.js';
import { didYouMean } from '../text/suggest.js';
import {
  type Argument,
  hasOpenArgument,
  type Invocation,
  type ScriptValue,
  withArticle,
} from './script-value.js';

/** Hands out a call's arguments in order, and refuses those of the wrong type or number. */
export class ArgumentReader {
  private readonly args: readonly Argument[];
  /** Stands for each item of a list that only a task will fill. */
  private readonly anyItem: Argument | undefined;
  private taken = 0;
  /** That of the argument being read, if it has one. */
  private name: string | undefined = undefined;

  /** `label` names the call in errors, and `usage` shows how to write it. */
  constructor(
    private readonly call: Invocation,
    private readonly label: string,
    private readonly usage: string,
    readonly limits: Limits,
  ) {
    const [first] = call.args;
    const list = call.args.length === 1 && first?.value.type === 'list' ? first.value.value : undefined;
    if (list && first?.isOpen) {
      this.anyItem = { ...first, value: { type: 'string', value: '' } };
      this.args = [this.anyItem];
    } else this.args = list && first ? list.map((value) => ({ value, at: first.at })) : call.args;
  }

  /** Whether the values are a template's stand-ins, of which only the types count. */
  get isOpen(): boolean {
    return hasOpenArgument(this.call);
  }

  get isDone(): boolean {
    return this.taken >= this.args.length;
  }

  /** What is refused during `read` is blamed on the argument of this name. */
  named<Value>(name: string, read: () => Value): Value {
    const outerName = this.name;
    this.name = name;
    const value = read();
    this.name = outerName;
    return value;
  }

  /** `convert` gives undefined for a value that is not what is `expected`. */
  take<Value>(expected: string, convert: (value: ScriptValue) => Value | undefined): Value {
    const argument = this.args[this.taken] ?? this.anyItem;
    if (!argument) {
      const reason = `${this.label} lacks ${withArticle(expected)}; it is written ${this.usage}`;
      throw new ScriptError(reason, this.call.at);
    }
    this.taken++;
    const converted = convert(standInFor(expected, argument) ?? argument.value);
    if (converted !== undefined) return converted;
    return this.refuse(`takes ${withArticle(expected)} here, not ${describe(argument.value, expected)}`);
  }

  /** Blames the argument taken last. The reason follows the name of the argument or call. */
  refuse(reason: string): never {
    const subject = this.name === undefined ? this.label : `the argument ${this.name} of ${this.label}`;
    throw new ScriptError(`${subject} ${reason}`, this.positionOf(this.taken - 1));
  }

  refuseLeftovers(): void {
    if (this.isDone) return;
    const reason = `${this.label} has too many arguments; it is written ${this.usage}`;
    throw new ScriptError(reason, this.positionOf(this.taken));
  }

  private positionOf(index: number): Position {
    return (this.args[index] ?? this.call).at;
  }
}

/** Where only certain words are `expected`, a string that a task will give is taken to be the first of them. */
function standInFor(expected: string, { value, isOpen }: Argument): ScriptValue | undefined {
  const word = isOpen && value.type === 'string' ? wordsIn(expected)[0] : undefined;
  return word === undefined ? undefined : { type: 'string', value: word };
}

function wordsIn(expected: string): string[] {
  return expected.split("'").filter((_, index) => index % 2 === 1);
}

/** Where certain words would do, a string is wrong for its value and not for its type. */
function describe(found: ScriptValue, expected: string): string {
  const words = wordsIn(expected);
  if (found.type !== 'string' || words.length === 0) return withArticle(found.type) + hint(expected, found);
  return `'${found.value}'${didYouMean(found.value, words, (word) => `'${word}'`)}`;
}

function hint(expected: string, found: ScriptValue): string {
  if (expected === 'lambda') return "; begin it with 'lambda:'";
  if (found.type !== 'int') return '';
  if (expected === 'duration') return `; give it a unit, as in ${found.value}s`;
  return expected === 'float' ? `; write ${found.value}.0` : '';
}
