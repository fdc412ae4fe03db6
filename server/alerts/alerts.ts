import type { ServerInfo } from '../../pipeline/alert/service.js';
import { messageOf } from '../../pipeline/errors.js';
import type { Time } from '../../pipeline/model/time.js';
import type { Store } from '../../store/store.js';
import { WriteBehind } from '../../store/write-behind.js';
import type { Basics } from '../basics.js';
import { alertSection } from '../config/sections/alert.js';
import { Outbox, type Permit } from '../delivery/outbox.js';
import { Resender } from '../delivery/resend.js';
import { Sender } from '../handlers/sender.js';
import { Channels } from './channels.js';
import { History } from './history.js';
import { Mutes } from './on-call/mutes.js';
import { ScriptHandlerNames } from './script-handler-names.js';
import { anonymousTopic } from './topic.js';
import { TopicHandlers } from './topic-handlers/topic-handlers.js';
import { Topics } from './topics.js';

/**
 * An event's way, wired together: an alert node's channel, a topic, silences and acknowledgements, the topic's
 * handlers, the outbox, and a try by the sender.
 */
export class Alerts {
  readonly history: History;
  readonly mutes: Mutes;
  readonly topics: Topics;
  readonly sender: Sender;
  readonly outbox: Outbox;
  readonly resender: Resender;
  readonly handlers: TopicHandlers;
  readonly channels: Channels;
  readonly writes: WriteBehind;
  private readonly names: ScriptHandlerNames;

  constructor(
    private readonly basics: Basics,
    store: Store,
    serverInfo: ServerInfo,
    serverUrl: string,
    mayDeliver?: Permit,
  ) {
    const { config, clock, log } = basics;
    const settings = config.get(alertSection);
    const writes = new WriteBehind(store, (error) =>
      log.write('error', 'cannot store alerts', { err: messageOf(error) }),
    );
    const history = new History(writes, settings['max-history'], clock);
    this.writes = writes;
    this.history = history;
    this.mutes = new Mutes(store, clock);
    this.topics = new Topics({
      writes,
      history,
      clock,
      mutes: this.mutes,
      isPersistent: settings['persist-topics'],
    });
    this.sender = new Sender(basics, serverUrl);
    this.outbox = new Outbox(basics, writes, history, this.sender, mayDeliver);
    this.resender = new Resender(this.outbox, this.topics, history);
    const context = { ...basics, writes, history, topics: this.topics, outbox: this.outbox };
    this.handlers = new TopicHandlers(context);
    this.names = new ScriptHandlerNames(writes, this.outbox);
    this.channels = new Channels(serverInfo, context, this.names);
  }

  /** Comes before the tasks start. */
  async load(): Promise<void> {
    await this.history.load();
    await this.outbox.load();
    await this.names.load();
    await this.topics.load();
    await this.mutes.load();
    await this.handlers.load();
  }

  /** Comes after: a silence may have ended meanwhile, and the scripts' handlers must be there to be told. */
  start(): void {
    this.mutes.watch(() => this.topics.reviewMutes());
  }

  /** The task is gone, and so are its own topics. */
  forgetTask(task: string): Promise<void> {
    const prefix = anonymousTopic(task, '');
    this.topics.deleteWhere((id) => id.startsWith(prefix));
    this.names.forgetTopics(prefix);
    return this.stored();
  }

  /** Resolves once all events so far, and all that followed from them, are on disk. */
  async stored(): Promise<void> {
    await this.writes.written();
  }

  /** A service's new settings may mend what failed, and its old connections are of no more use. */
  async configChanged(): Promise<void> {
    const { config } = this.basics;
    const inUse = new Set(config.sections.flatMap((section) => config.get(section)));
    await this.sender.connections.dropAll((settings) => inUse.has(settings));
    this.outbox.retryNow();
  }

  /** Comes before the tasks stop, for the same reason as `start` comes after they start. */
  stopTimers(): void {
    this.mutes.stop();
    this.handlers.suspend();
  }

  async close(deadline: Time): Promise<void> {
    await this.outbox.close(deadline);
    await this.sender.connections.dropAll();
    await this.stored();
  }
}
