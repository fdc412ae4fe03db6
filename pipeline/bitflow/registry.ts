import { compareBytes } from '../text/order.js';
import { type Declaration, isFork } from './declaration.js';
import { STEP_FAMILIES } from './steps/list.js';

/** A step or fork as `-capabilities` lists it. If both lists are null, it takes any parameters. */
export interface Capability {
  readonly Name: string;
  readonly IsFork: boolean;
  readonly Description: string;
  readonly RequiredParams: string[] | null;
  readonly OptionalParams: string[] | null;
}

/** Everything that scripts may use: the built-in steps, and those that are added. */
export class Registry {
  private readonly inChains = new Map<string, Declaration>();
  /** Inside a batch's braces, `avg` is another step than outside. */
  private readonly inBatches = new Map<string, Declaration>();

  constructor() {
    for (const declaration of STEP_FAMILIES.flatMap(([, declarations]) => declarations)) {
      for (const name of [declaration.name, ...(declaration.aliases ?? [])]) {
        if (!this.inChains.has(name)) this.inChains.set(name, declaration);
        if (declaration.kind === 'batch') this.inBatches.set(name, declaration);
      }
    }
  }

  get names(): string[] {
    return [...this.inChains.keys()];
  }

  /** False if its name is taken, in which case the earlier one stays. */
  add(declaration: Declaration): boolean {
    const isFree = !this.inChains.has(declaration.name);
    if (isFree) this.inChains.set(declaration.name, declaration);
    return isFree;
  }

  find(name: string, isInBatch = false): Declaration | undefined {
    return (isInBatch ? lookUp(this.inBatches, name) : undefined) ?? lookUp(this.inChains, name);
  }

  capabilities(): Capability[] {
    return [...this.inChains]
      .map(([name, declaration]) => capabilityOf(name, declaration))
      .sort((a, b) => Number(a.IsFork) - Number(b.IsFork) || compareBytes(a.Name, b.Name));
  }
}

function lookUp(declarations: ReadonlyMap<string, Declaration>, name: string): Declaration | undefined {
  const loose = (text: string): string => text.toLowerCase().replace(/[_-]/g, '');
  return declarations.get(name) ?? [...declarations].find(([known]) => loose(known) === loose(name))?.[1];
}

function capabilityOf(name: string, declaration: Declaration): Capability {
  const head = { Name: name, IsFork: isFork(declaration), Description: declaration.doc };
  if (declaration.anyParams) return { ...head, RequiredParams: null, OptionalParams: null };
  const params = Object.entries(declaration.params);
  const required = params.filter(([, { spec }]) => !spec.fallback).map(([key]) => key);
  const optional = params.filter(([, { spec }]) => spec.fallback).map(([key]) => key);
  const isAllRequired = required.length > 0 && optional.length === 0;
  return { ...head, RequiredParams: required, OptionalParams: isAllRequired ? null : optional };
}
