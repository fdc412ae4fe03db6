/** What a task may hold; docs/memory.md explains them. */
export interface GroupLimits {
  /** Nanoseconds without data after which a group is forgotten. 0 is never. */
  readonly idleExpiry: number;
  /** In any one node. */
  readonly groupsPerTask: number;
  /** Messages that a join or a union keeps waiting for a parent. */
  readonly waiting: number;
}

/** What input may cost. A host hands these in through its catalog; docs/limits.md explains them. */
export interface Limits extends Partial<GroupLimits> {
  /** Bytes in one line of line protocol. */
  readonly lineLength: number;
  /** Bytes in a script or a lambda var. */
  readonly scriptSize: number;
  /** Levels of brackets and blocks in scripts, templates and documents. */
  readonly nesting: number;
  /** In one task. */
  readonly nodes: number;
  /** Characters in a regex, with its counted repeats written out. */
  readonly regexSize: number;
  /** Bytes that a template gives, or builds on the way. */
  readonly templateOutput: number;
  /** In one rendering. A step is a loop iteration, a block, an operand, or a stretch of text handled. */
  readonly templateSteps: number;
  /** How often one point may pass through `kapacitorLoopback`. */
  readonly loopbackDepth: number;
}

const KIB = 2 ** 10;
const MIB = 2 ** 20;

export const DEFAULT_LIMITS: Required<Limits> = {
  lineLength: 2 * MIB,
  scriptSize: 256 * KIB,
  nesting: 100,
  nodes: 1000,
  regexSize: 20_000,
  templateOutput: MIB,
  templateSteps: 1_000_000,
  loopbackDepth: 16,
  idleExpiry: 0,
  groupsPerTask: 500_000,
  waiting: 1_000_000,
};

/**
 * The most that each limit can be set to; the stack bounds `nesting`.
 * They apply where text is read without a server's settings, so that nothing accepted is refused there.
 */
export const CEILINGS: Required<Limits> = {
  lineLength: 16 * MIB,
  scriptSize: 2 * MIB,
  nesting: 200,
  nodes: 5000,
  regexSize: 100_000,
  templateOutput: 8 * MIB,
  templateSteps: 100_000_000,
  loopbackDepth: 1000,
  idleExpiry: Number.POSITIVE_INFINITY,
  groupsPerTask: Number.POSITIVE_INFINITY,
  waiting: Number.POSITIVE_INFINITY,
};

/** Ends the message about a limit that is passed: `; see max-script-size in [limits]`. */
export function seeSetting(limit: keyof Limits): string {
  return `; see max-${limit.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)} in [limits]`;
}
