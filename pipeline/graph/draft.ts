import { DEFAULT_LIMITS, type Limits } from '../limits.js';
import { type Position, ScriptError } from '../text/script-error.js';
import { ArgumentReader } from './argument-reader.js';
import { findName } from './catalog.js';
import type { HandlerSyntax, NodeDeclaration, PropertyCall, Syntax } from './declaration.js';
import type { EdgeType, Settings } from './graph.js';
import { type Params, readInOrder, signatureOf } from './params.js';
import { hasOpenArgument, type Invocation, type ScriptValue } from './script-value.js';

/** Each call of a repeatable property keeps a copy of its items so far. */
const MOST_CALLS = 1000;

/** Reads the arguments of `|node(..)` or `.handler(..)`. */
export function readArguments(
  params: Params,
  call: Invocation,
  label: string,
  limits: Limits = DEFAULT_LIMITS,
): Settings {
  const args = new ArgumentReader(call, `${label}()`, `${label}(${signatureOf(params)})`, limits);
  const values = readInOrder(params, args);
  args.refuseLeftovers();
  return values;
}

/** The settings of a node or handler while the script may still change them. */
export class SettingsDraft {
  readonly calls: PropertyCall[] = [];
  /** Some of them are a template's stand-ins, so it cannot be told yet whether they go together. */
  isOpen: boolean;
  private readonly args: Settings;
  private readonly props = new Map<string, unknown>();
  private readonly written = new Map<string, ScriptValue>();

  constructor(
    private readonly syntax: Syntax,
    private readonly call: Invocation,
    /** How errors name it, as in `|window`. */
    readonly label: string,
    private readonly limits: Limits,
  ) {
    this.args = readArguments(syntax.args, call, label, limits);
    this.isOpen = hasOpenArgument(call);
  }

  get propertyNames(): string[] {
    return Object.keys(this.syntax.props);
  }

  /** False if there is no such property. */
  set(call: Invocation): boolean {
    const name = findName(call.name, this.propertyNames);
    const spec = name === undefined ? undefined : this.syntax.props[name]?.spec;
    if (name === undefined || !spec) return false;
    if (this.calls.length === MOST_CALLS) this.refuse(`may have at most ${MOST_CALLS} properties set`);
    const args = new ArgumentReader(call, `.${name}()`, `.${name}(${spec.signature})`, this.limits);
    this.props.set(name, spec.read(args, this.props.get(name)));
    args.refuseLeftovers();
    this.isOpen ||= args.isOpen;
    this.calls.push({ name, value: this.props.get(name) });
    const [only, ...more] = call.args;
    if (only && more.length === 0 && !spec.isRepeatable) this.written.set(name, only.value);
    return true;
  }

  /** The value of a plain property, for `.name` without parentheses. */
  get(written: string): ScriptValue | undefined {
    const name = findName(written, this.propertyNames) ?? '';
    const spec = this.syntax.props[name]?.spec;
    if (!spec || spec.isRepeatable) return undefined;
    return this.written.get(name) ?? unsetValue(spec.signature, spec.fallback?.value);
  }

  finish(): Settings {
    const props = Object.entries(this.syntax.props).map(([name, { spec }]) => {
      if (this.props.has(name)) return [name, this.props.get(name)];
      if (spec.fallback) return [name, spec.fallback.value];
      return this.refuse(`needs .${name}(${spec.signature})`);
    });
    return { ...Object.fromEntries(props), ...this.args };
  }

  refuse(reason: string): never {
    throw new ScriptError(`${this.label}() ${reason}`, this.call.at);
  }
}

function unsetValue(signature: string, fallback: unknown): ScriptValue | undefined {
  if (signature === 'string') return { type: 'string', value: typeof fallback === 'string' ? fallback : '' };
  if (signature === 'bool') return { type: 'bool', value: fallback === true };
  if (signature !== 'int' && signature !== 'float' && signature !== 'duration') return undefined;
  return { type: signature, value: typeof fallback === 'number' ? fallback : 0 };
}

export interface HandlerDraft {
  readonly syntax: HandlerSyntax;
  readonly settings: SettingsDraft;
}

/** A node while the script runs. The source has no declaration and no settings. */
export interface NodeDraft {
  readonly name: string;
  readonly at: Position;
  readonly declaration: NodeDeclaration | undefined;
  readonly settings: SettingsDraft | undefined;
  readonly parents: readonly NodeDraft[];
  readonly input: EdgeType;
  /** How many nodes lie on the longest way from the source to it, both included. */
  readonly depth: number;
  readonly output: EdgeType | undefined;
  readonly handlers: HandlerDraft[];
  hasChildren: boolean;
  quiet: boolean;
}
