// What plug-ins and programs see. These types are public.

export interface Sample {
  /** Nanoseconds since 1970. */
  time: bigint;
  tags: Map<string, string>;
  /** The names of the metrics, in the order of `values`. */
  header: string[];
  values: number[];
}

export type Emit = (sample: Sample) => void;

/** One processing stage. It gets its own copy of each sample, and emits during its calls only. */
export interface Step {
  process(sample: Sample, emit: Emit): void;
  /** The stream has ended. */
  finish?(emit: Emit): void;
}

/** Chooses among a fork's branches. */
export interface Distributor {
  /** Comes first, with the keys of each branch. */
  setBranches?(keys: string[][]): void;
  /** Gives the indexes of the branches that get the sample. */
  distribute(sample: Sample): readonly number[];
}

export type ParameterValues = Readonly<
  Record<string, string | number | boolean | readonly string[] | Readonly<Record<string, string>>>
>;

/** What a step builder may add to. */
export interface Stages {
  step(step: Step): Stages;
  step(name: string, parameters?: ParameterValues): Stages;
}

/** A fork that scripts can name. */
export interface NamedFork {
  readonly name: string;
  readonly parameters?: ParameterValues;
}

export interface ParameterDeclaration {
  readonly type: 'string' | 'integer' | 'float' | 'boolean';
  readonly required?: boolean;
}

/** Those that the script gives, converted. */
export type PluginParameters = Readonly<Record<string, string | number | boolean>>;

interface PluginHead {
  /** By default, the name under which it is exported. */
  readonly name?: string;
  readonly description?: string;
  /** With `any`, all are accepted, as strings. */
  readonly parameters?: 'any' | Readonly<Record<string, ParameterDeclaration>>;
}

export type Plugin = PluginHead &
  (
    | { readonly kind: 'step'; create(parameters: PluginParameters): Step }
    | { readonly kind: 'stepBuilder'; build(parameters: PluginParameters, stages: Stages): void }
    | { readonly kind: 'distributor'; create(parameters: PluginParameters): Distributor }
    | { readonly kind: 'forkBuilder'; build(parameters: PluginParameters): Distributor | NamedFork }
  );
