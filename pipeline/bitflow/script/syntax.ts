// A Bitflow script as a tree. Brackets are already spread over their branches, and hints are gone.
import type { Position } from '../../text/script-error.js';

export type Punctuation = '(' | ')' | ',' | '=' | ';' | '{' | '}' | '[' | ']' | '->';

export interface Token {
  readonly type: 'word' | 'quoted' | 'comment' | 'end' | Punctuation;
  /** Without the quotes. */
  readonly text: string;
  readonly at: Position;
  /** Indexes into the script, around the token as it is written. */
  readonly start: number;
  readonly end: number;
}

export interface Word {
  readonly text: string;
  readonly at: Position;
}

export type ParameterValue = string | readonly string[] | ReadonlyMap<string, string>;

export interface Parameter {
  readonly name: Word;
  readonly value: ParameterValue;
}

export interface InputElement {
  readonly kind: 'input';
  readonly endpoints: readonly Word[];
}

export interface OutputElement {
  readonly kind: 'output';
  readonly endpoint: Word;
}

export interface StepElement {
  readonly kind: 'step';
  readonly name: Word;
  readonly parameters: readonly Parameter[];
}

export interface Branch {
  readonly keys: readonly Word[];
  readonly chain: Chain;
}

/** A step with braces or brackets after it: a fork, or a batch. */
export interface ForkElement {
  readonly kind: 'fork';
  readonly name: Word;
  readonly parameters: readonly Parameter[];
  readonly branches: readonly Branch[];
  /** What stood in brackets, by itself. */
  readonly shared: Chain;
}

export interface ParallelElement {
  readonly kind: 'parallel';
  readonly at: Position;
  readonly chains: readonly Chain[];
}

export type Element = InputElement | OutputElement | StepElement | ForkElement | ParallelElement;

export type Chain = readonly Element[];

export function positionOf(element: Element): Position {
  if (element.kind === 'parallel') return element.at;
  if (element.kind === 'input') return (element.endpoints[0] as Word).at;
  return element.kind === 'output' ? element.endpoint.at : element.name.at;
}
