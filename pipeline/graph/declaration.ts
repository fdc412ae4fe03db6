import type { FieldSet } from '../model/field-set.js';
import type { NodeContext, Operator } from '../run/operator.js';
import type { Position } from '../text/script-error.js';
import type { Dbrp, EdgeType, Settings } from './graph.js';
import type { Params, ValuesOf } from './params.js';
import type { ScriptValue } from './script-value.js';

/** One way in which a node may be used. Without `out` it has no children. */
export interface Edge {
  readonly in: EdgeType;
  readonly out?: EdgeType;
}

export const SAME_EDGE: readonly Edge[] = [
  { in: 'stream', out: 'stream' },
  { in: 'batch', out: 'batch' },
];

export const TO_STREAM: readonly Edge[] = [
  { in: 'stream', out: 'stream' },
  { in: 'batch', out: 'stream' },
];

export const NO_CHILDREN: readonly Edge[] = [{ in: 'stream' }, { in: 'batch' }];

/** Shown in the manual and run by the tests. */
export interface Example {
  readonly script: string;
  /** Line protocol with times in seconds. The clock follows them. */
  readonly input: readonly string[];
  /** What the script's last node sends on or out. */
  readonly output: readonly string[];
}

/** What a node's `check` knows besides its settings. */
export interface Surroundings {
  readonly input: EdgeType;
  readonly parentCount: number;
  readonly dbrps: readonly Dbrp[];
}

/** One call of a property, with the value that its `Param` read. */
export interface PropertyCall {
  readonly name: string;
  readonly value: unknown;
}

/** What a script says that a node's arguments and properties do not show. */
export interface ScriptFacts {
  /** The node's own, in the script's order and with repeats. */
  readonly calls: readonly PropertyCall[];
  /** Of all the nodes of the task. */
  readonly nodeNames: readonly string[];
}

/** How a script writes something. */
export interface Syntax<Args extends Params = Params, Props extends Params = Params> {
  readonly name: string;
  readonly doc: string;
  /** In the order in which they are written. */
  readonly args: Args;
  readonly props: Props;
}

interface NodeSpec<Args extends Params, Props extends Params, Values> extends Syntax<Args, Props> {
  /** The start of its nodes' names, where that is not `name`. */
  readonly kind?: string;
  readonly edges: readonly Edge[];
  /** The only declarations that it may follow. */
  readonly onlyAfter?: readonly string[];
  /** Whether it may come straight after `stream` or `batch`. */
  readonly followsSource?: boolean;
  /** It watches its parent, over no edge that users see. */
  readonly isObserver?: boolean;
  /** Whether alert handlers may be set on it. */
  readonly takesHandlers?: boolean;
  /** It runs a program or touches a file, so not every caller may define it. */
  readonly usesMachine?: boolean;
  readonly example: Example;
  /** Gives the settings, in place of the arguments and properties by name. */
  settingsFrom?(facts: ScriptFacts): Settings;
  /** Gives the reason to refuse settings that are each fine but do not go together. */
  check?(settings: Values, surroundings: Surroundings): string | undefined;
  /** Names something that only one node of a task may have, as in `the path 'a'`. */
  claims?(settings: Values): string;
  /** Its output follows from its input alone: it sets no timer, reaches nothing outside, and sends nothing as it stops. Tasks can then share it. */
  isPure?(settings: Values, input: EdgeType): boolean;
  /** It acts on other tasks, or they on it. */
  touchesOtherTasks?(settings: Values): boolean;
  /** The fields that it needs in its input, given those `wanted` in its output. All, if left out. */
  reads?(settings: Values, wanted: FieldSet): FieldSet;
  /** The field that it reads as a column of each batch, if any. A window above then keeps that ready. */
  column?(settings: Values): string;
  /** Makes the operator when a task starts. Throwing keeps the task from starting. */
  start(settings: Values, node: NodeContext): Operator;
}

export type NodeDeclaration = NodeSpec<Params, Params, Settings>;

/** All there is to say about a node. The checker, the executor and the manual read it. */
export function defineNode<Args extends Params, Props extends Params>(
  spec: NodeSpec<Args, Props, ValuesOf<Args> & ValuesOf<Props>>,
): NodeDeclaration {
  return spec as NodeDeclaration;
}

/** How a script writes an alert handler. What it does is the host's business. */
export interface HandlerSyntax extends Syntax {
  check?(settings: Settings): string | undefined;
}

/** A call that a shorthand stands for. */
export interface Step {
  readonly operator: '|' | '.';
  readonly name: string;
  readonly args?: readonly ScriptValue[];
}

interface ShorthandSpec<Args extends Params, Values> {
  readonly name: string;
  readonly doc: string;
  readonly args: Args;
  readonly example: Example;
  /** Nodes that its steps may name, but scripts may not. */
  readonly ownNodes?: readonly NodeDeclaration[];
  expand(settings: Values, parentName: string, at: Position): readonly Step[];
}

export type Shorthand = ShorthandSpec<Params, Settings>;

/** Something that is written like a node but stands for a chain of them. */
export function defineShorthand<Args extends Params>(spec: ShorthandSpec<Args, ValuesOf<Args>>): Shorthand {
  return spec as Shorthand;
}
