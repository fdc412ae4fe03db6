import type { AlertChannel, AlertService, AlertSource, ServerInfo } from '../../pipeline/alert/service.js';
import type { PlainTable } from '../config/section.js';
import type { Target } from '../delivery/handler-queue.js';
import { defaultOptions } from '../handlers/json-options.js';
import { handlers } from '../handlers/list.js';
import { isOff, settingsFor } from '../handlers/settings.js';
import { callOf, optionsFromScript } from '../handlers/syntax.js';
import { Copies, type Copy } from './copies.js';
import type { ScriptHandlerNames } from './script-handler-names.js';
import { anonymousTopic } from './topic.js';
import { type Action, type ActionContext, createAction } from './topic-handlers/actions.js';

interface GlobalHandler {
  readonly kind: string;
  readonly settings: PlainTable;
}

/** Connects alert nodes to their topics, and hangs their scripts' handlers on their own topics. */
export class Channels implements AlertService {
  private readonly copies = new Copies();

  constructor(
    readonly serverInfo: ServerInfo,
    private readonly context: ActionContext,
    private readonly names: ScriptHandlerNames,
  ) {}

  get forcesChangesOnly(): boolean {
    return forcesChangesOnly(this.globalHandlers());
  }

  /** `replay` is the id of the replay that the node runs in, if any. */
  open(source: AlertSource, replay?: string): AlertChannel & { readonly topics: readonly string[] } {
    const { topics } = this.context;
    const own = anonymousTopic(source.task, source.node, replay);
    const globals = this.globalHandlers();
    const targets = targetsOf(source, globals);
    const named = this.names.propose(own, targets);
    const actions = named.map(({ name, kind, options }) =>
      createAction({ topic: own, handler: name, kind, options }, this.context),
    );
    for (const action of actions) action.checkConfig?.();
    const topicIds = [...(actions.length > 0 ? [own] : []), ...(source.topic ? [source.topic] : [])];
    const { copies, names } = this;
    const copy = this.copyOf(own, actions);
    return {
      topics: topicIds,
      forcesChangesOnly: forcesChangesOnly(globals),
      begin() {
        if (replay === undefined) names.adopt(own, named);
        copies.add(copy);
      },
      openAlert: (id) =>
        topicIds.some((topic) => topics.hasOpenAlerts(topic)) ? topics.openAlert(topicIds, id()) : undefined,
      openEvents: () => topicIds.flatMap((topic) => topics.openEventsOf(topic, source.task)),
      collect(event) {
        copies.prefer(copy);
        for (const topic of topicIds) topics.collect(topic, event);
      },
      noteInhibited(event, previousLevel) {
        for (const topic of topicIds) topics.noteInhibited(topic, event, previousLevel);
      },
      close: () => copies.remove(copy),
    };
  }

  /** The replay has ended, and so have its own topics. */
  forgetReplay(replay: string, task: string): void {
    const prefix = anonymousTopic(task, '', replay);
    this.context.topics.deleteWhere((id) => id.startsWith(prefix));
  }

  private copyOf(topic: string, actions: readonly Action[]): Copy {
    let unsubscribe: (() => void)[] = [];
    return {
      topic,
      attach: () => {
        for (const action of actions) action.start?.();
        unsubscribe = actions.map((action) => this.context.topics.subscribe(topic, action));
      },
      detach() {
        for (const leave of unsubscribe) leave();
        for (const action of actions) action.retire?.();
      },
    };
  }

  private globalHandlers(): GlobalHandler[] {
    const all = handlers.map((handler) => ({
      kind: handler.kind,
      settings: settingsFor(handler, defaultOptions(handler), this.context.config),
    }));
    return all.filter(({ settings }) => settings.global === true && !isOff(settings));
  }
}

function forcesChangesOnly(globals: readonly GlobalHandler[]): boolean {
  return globals.some(({ settings }) => settings['state-changes-only'] === true);
}

/** The handlers that the script names, and the global ones of other kinds. */
function targetsOf(source: AlertSource, globals: readonly GlobalHandler[]): Target[] {
  const globalKinds = globals.map(({ kind }) => kind);
  return handlers.flatMap((declared) => {
    const { kind } = declared;
    const calls = source.handlers.filter((call) => call.kind === callOf(declared));
    if (calls.length === 0 && globalKinds.includes(kind)) return [{ kind, options: {} }];
    return calls.map((call) => ({ kind, options: optionsFromScript(declared, call.settings) }));
  });
}
