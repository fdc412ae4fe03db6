import { createHash } from 'node:crypto';
import { type NamedHandler, scriptHandlersTable } from '../../store/alert-tables.js';
import { put, remove } from '../../store/store.js';
import type { WriteBehind } from '../../store/write-behind.js';
import type { Target } from '../delivery/handler-queue.js';
import type { Outbox } from '../delivery/outbox.js';

/**
 * Names the handlers in scripts, such as `post#1`. A backlog goes by the name, so a handler keeps its name when
 * the script is edited around it, and only an edited handler takes over the name of another.
 */
export class ScriptHandlerNames {
  private readonly byTopic = new Map<string, readonly NamedHandler[]>();

  constructor(
    private readonly writes: WriteBehind,
    private readonly outbox: Outbox,
  ) {}

  async load(): Promise<void> {
    for await (const [topic, named] of this.writes.store.entries(scriptHandlersTable))
      this.byTopic.set(topic, named);
  }

  propose(topic: string, targets: readonly Target[]): (NamedHandler & Target)[] {
    const known = this.byTopic.get(topic) ?? [];
    const unclaimed = new Set(known);
    const claim = (fits: (other: NamedHandler) => boolean): string | undefined => {
      const found = [...unclaimed].find(fits);
      if (found) unclaimed.delete(found);
      return found?.name;
    };
    const taken = new Set(known.map(({ name }) => name));
    const unchanged = targets.map(({ kind, options }) => {
      const digest = createHash('sha256')
        .update(JSON.stringify([kind, options]))
        .digest('base64');
      return { kind, options, digest, name: claim((other) => other.digest === digest) };
    });
    return unchanged.map(({ kind, options, digest, name }) => ({
      kind,
      options,
      digest,
      isInUse: true,
      name: name ?? claim((other) => other.isInUse && other.kind === kind) ?? takeFreeName(kind, taken),
    }));
  }

  /** These are the topic's handlers now. Former ones keep their names while events wait for them. */
  adopt(topic: string, inUse: readonly NamedHandler[]): void {
    const waitedFor = (this.byTopic.get(topic) ?? []).filter(
      ({ name }) => !inUse.some((each) => each.name === name) && this.outbox.hasBacklog(topic, name),
    );
    const named = [...inUse, ...waitedFor.map((former) => ({ ...former, isInUse: false }))];
    if (named.length > 0) {
      this.byTopic.set(topic, named);
      this.writes.add(put(scriptHandlersTable, topic, named));
    } else if (this.byTopic.delete(topic)) {
      this.writes.add(remove(scriptHandlersTable, topic));
    }
  }

  forgetTopics(prefix: string): void {
    for (const topic of [...this.byTopic.keys()]) {
      if (topic.startsWith(prefix)) this.adopt(topic, []);
    }
  }
}

function takeFreeName(kind: string, taken: Set<string>): string {
  let number = 1;
  while (taken.has(`${kind}#${number}`)) number++;
  taken.add(`${kind}#${number}`);
  return `${kind}#${number}`;
}
