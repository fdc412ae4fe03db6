import { z } from 'zod';
import type { NodeContext, Operator } from '../../run/operator.js';

/** What a host has yet to send for one node. A host that sends at once has none. */
export interface Backlog<Item> {
  /** What is queued or under way, oldest first. */
  unconfirmed(): Item[];
  caughtUp(): Promise<void> | undefined;
  /** Sends what it can within a bounded time, and then nothing more. */
  suspend(): Promise<void>;
  /** Sends nothing more, unless the sender was closed: then the rest goes on in the background. */
  release(): void;
}

/** Has what is not yet confirmed saved with the node. `begin` hands it to `send` again. */
export function keepBacklog<Item>(
  node: NodeContext,
  schema: z.ZodType<Item>,
  backlog: Backlog<Item> | undefined,
  send: (item: Item) => void,
): Required<Pick<Operator, 'caughtUp' | 'suspend' | 'release'>> & { begin(): void } {
  let restored: Item[] = [];
  node.keep(z.array(schema), {
    save: () => backlog?.unconfirmed() ?? [],
    saveInParts(size) {
      const all = backlog?.unconfirmed() ?? [];
      const count = Math.ceil(all.length / size);
      return Array.from({ length: count }, (_, part) => all.slice(part * size, (part + 1) * size));
    },
    restore(items) {
      restored = restored.concat(items);
    },
  });
  return {
    begin() {
      for (const item of restored.splice(0)) {
        try {
          send(item);
        } catch (error) {
          node.fail(error);
        }
      }
    },
    caughtUp: () => backlog?.caughtUp(),
    suspend: async () => backlog?.suspend(),
    release: () => backlog?.release(),
  };
}
