import { DEFAULT_LIMITS, type Limits } from '../limits.js';
import type { HandlerSyntax, NodeDeclaration, Shorthand, Step } from './declaration.js';

export interface CatalogEntries {
  readonly nodes: readonly NodeDeclaration[];
  readonly shorthands?: readonly Shorthand[];
  readonly handlers?: readonly HandlerSyntax[];
  /** User-defined functions, which scripts write as `@name()`. Their names begin with the `@`. */
  readonly functions?: readonly NodeDeclaration[];
  /** A chain that is added to the source of every stream task. */
  readonly onEveryStream?: readonly Step[];
  readonly limits?: Partial<Limits>;
}

/** Everything that scripts may use. */
export class Catalog {
  readonly nodes: ReadonlyMap<string, NodeDeclaration>;
  readonly shorthands: ReadonlyMap<string, Shorthand>;
  readonly handlers: ReadonlyMap<string, HandlerSyntax>;
  readonly functions: ReadonlyMap<string, NodeDeclaration>;
  readonly onEveryStream: readonly Step[];
  readonly limits: Limits;
  /** The nodes that only shorthands may make. */
  readonly hiddenNodes: ReadonlyMap<string, NodeDeclaration>;

  constructor(entries: CatalogEntries) {
    this.nodes = byName(entries.nodes);
    this.shorthands = byName(entries.shorthands);
    this.handlers = byName(entries.handlers);
    this.functions = byName(entries.functions);
    this.onEveryStream = entries.onEveryStream ?? [];
    this.limits = { ...DEFAULT_LIMITS, ...entries.limits };
    this.hiddenNodes = byName(entries.shorthands?.flatMap(({ ownNodes }) => ownNodes ?? []));
  }

  /** The declaration that a graph's node names. */
  declaration(name: string): NodeDeclaration {
    const found = this.nodes.get(name) ?? this.functions.get(name) ?? this.hiddenNodes.get(name);
    if (!found) throw new Error(`there is no node called ${name}`);
    return found;
  }
}

function byName<Entry extends { name: string }>(entries: readonly Entry[] = []): ReadonlyMap<string, Entry> {
  const map = new Map<string, Entry>();
  for (const entry of entries) {
    if (map.has(entry.name)) throw new Error(`${entry.name} is declared twice`);
    map.set(entry.name, entry);
  }
  return map;
}

/** Scripts may write the first letter of a node or property in either case. */
export function findName(written: string, names: Iterable<string>): string | undefined {
  const capitalized = (name: string): string => name.charAt(0).toUpperCase() + name.slice(1);
  const candidates = [...names];
  if (candidates.includes(written)) return written;
  return candidates.find((name) => capitalized(name) === capitalized(written));
}
