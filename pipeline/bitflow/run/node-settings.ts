import type { Call, ForkDeclaration, StepDeclaration } from '../declaration.js';
import type { Endpoint } from '../script/endpoint.js';

type None = Readonly<Record<never, never>>;

/** The kinds of node in a pipeline's graph, and what each is told. */
export interface NodeSettings {
  /** The graph's root. Nothing flows from it: each source reads its own data. */
  readonly stream: None;
  readonly source: { readonly endpoints: readonly Endpoint[] };
  readonly sink: { readonly endpoint: Endpoint };
  readonly step: { readonly calls: readonly [Call<StepDeclaration>, ...Call[]] };
  /** Where independent pipelines meet. */
  readonly merge: None;
  readonly fork: {
    readonly call: Call<ForkDeclaration>;
    readonly keys: readonly (readonly string[])[];
    /** The names of its `branch` nodes. */
    readonly entrances: readonly string[];
  };
  readonly branch: None;
  /** Its parents are the fork, and then the last node of each branch. */
  readonly rejoin: { readonly entrances: readonly string[] };
}

export type NodeKind = keyof NodeSettings;
