import type { AlertEvent } from '../../../pipeline/alert/event.js';
import type { AlertChannel, AlertService, AlertSource, ServerInfo } from '../../../pipeline/alert/service.js';
import type { TopicStates } from '../../../store/cluster-tables.js';
import type { Briefing } from '../protocol.js';
import type { Notices } from './notices.js';

type State = TopicStates[number][1][number];

/**
 * One run's way to its topics, which are the leader's. A node cannot wait to ask them, and must get the same
 * answer on every member that replays it. So it sees them as they were at the run's start, with the run's own
 * events since.
 */
export class RunAlerts implements AlertService {
  private readonly states = new Map<string, Map<string, State>>();
  private readonly sources = new Map<string, AlertSource>();

  constructor(
    readonly serverInfo: ServerInfo,
    private readonly briefing: Briefing,
    private readonly notices: Notices,
    saved: TopicStates | undefined,
  ) {
    this.learn(saved ?? briefing.definition.inheritance?.states ?? []);
  }

  open(source: AlertSource): AlertChannel {
    const { run, fence, alertNodes, definition } = this.briefing;
    const { node } = source;
    const { topics = [], forcesChangesOnly = false } = alertNodes.find((each) => each.node === node) ?? {};
    const send = (event: AlertEvent, previousLevel?: AlertEvent['level']): void => {
      if (topics.length > 0) this.notices.add({ kind: 'event', run, fence, node, event, previousLevel });
    };
    this.sources.set(node, source);
    return {
      forcesChangesOnly,
      openAlert: (id) => this.openAlert(topics, id),
      openEvents: () => new Map(definition.inheritance?.events).get(node) ?? [],
      collect: (event) => {
        this.note(topics, event);
        send(event);
      },
      noteInhibited: send,
      close() {},
    };
  }

  save(): TopicStates {
    return [...this.states].map(([topic, states]) => [topic, [...states.values()]]);
  }

  doubt(node: string, groups: readonly string[], states: TopicStates): void {
    this.learn(states);
    this.sources.get(node)?.doubt?.(new Set(groups));
  }

  private learn(known: TopicStates): void {
    for (const [topic, states] of known)
      this.states.set(topic, new Map(states.map((state) => [state.id, state])));
  }

  private openAlert(topics: readonly string[], idOf: () => string): ReturnType<AlertChannel['openAlert']> {
    if (!topics.some((topic) => this.states.get(topic)?.size)) return undefined;
    const id = idOf();
    const state = topics.map((topic) => this.states.get(topic)?.get(id)).find(Boolean);
    return state && state.level !== 'OK' ? { ...state, message: '', details: '' } : undefined;
  }

  private note(topics: readonly string[], { id, time, duration, level }: AlertEvent): void {
    for (const topic of topics) {
      const states = this.states.get(topic) ?? new Map<string, State>();
      this.states.set(topic, states);
      if (level === 'OK') states.delete(id);
      else states.set(id, { id, time, duration, level });
    }
  }
}
