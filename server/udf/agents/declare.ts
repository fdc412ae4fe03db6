import type { NodeDeclaration } from '../../../pipeline/graph/declaration.js';
import { Param } from '../../../pipeline/graph/params.js';
import type { ScriptValue } from '../../../pipeline/graph/script-value.js';
import type { Duration } from '../../../pipeline/model/duration.js';
import type { Log } from '../../log.js';
import type { Option, OptionType, OptionValue } from '../protocol/messages.js';
import { EMPTY_SLOT, type Snapshots } from '../snapshots.js';
import { AgentOperator } from './agent-operator.js';
import { askForInfo } from './info.js';
import { LatestSnapshot } from './latest-snapshot.js';
import type { Agent } from './session.js';

interface Services {
  readonly log: Log;
  readonly snapshots: Snapshots;
  readonly snapshotInterval: Duration;
}

type AgentSettings = { readonly options: readonly Option[]; readonly nodeNames: readonly string[] };

/** Asks the agent what it does, and gives the node that scripts write as `@name()`. */
export async function declareAgent(agent: Agent, services: Services): Promise<NodeDeclaration> {
  const { log, snapshots, snapshotInterval } = services;
  const info = await askForInfo(agent, log);
  return {
    name: `@${agent.name}`,
    kind: agent.name,
    doc: 'A user-defined function. After a restart its agent gets its latest snapshot and the input since, which is exact if the snapshot holds all its state and the same input gives the same output.',
    edges: [{ in: info.wants, out: info.provides }],
    followsSource: true,
    args: {},
    props: Object.fromEntries(info.options.map(([name, { valueTypes }]) => [name, optionOf(valueTypes)])),
    example: { script: `stream|from()@${agent.name}()`, input: [], output: [] },
    settingsFrom: ({ calls, nodeNames }): AgentSettings => ({
      options: calls.map(({ name, value }) => ({ name, values: value as OptionValue[] })),
      nodeNames,
    }),
    start(settings, node) {
      const { options, nodeNames } = settings as AgentSettings;
      // The stored snapshot is the live task's, so a replay neither finds one nor leaves one.
      const slot = node.isReplay ? EMPTY_SLOT : snapshots.slot(node.taskId, node.name, nodeNames);
      const snapshot = new LatestSnapshot(node, slot);
      return new AgentOperator({ agent, options, snapshot, snapshotInterval }, node);
    },
  };
}

function optionOf(types: readonly OptionType[]): Param<OptionValue[]> {
  return new Param<OptionValue[]>({
    doc: 'An option of the agent.',
    signature: types.join(', '),
    read: (args) => types.map((type) => args.take(type, (found) => toOptionValue(found, type))),
    fallback: { value: [] },
    isRepeatable: true,
  });
}

function toOptionValue(found: ScriptValue, type: OptionType): OptionValue | undefined {
  return found.type === type ? { type, [type]: found.value } : undefined;
}
