import { type QuietHours, quietHours, type Silence, silence } from './alert-answers.js';
import * as alerts from './alerts.js';
import * as answers from './answers.js';
import { type ClusterStatus, clusterStatus } from './cluster.js';
import { type Collection, collection } from './collection.js';
import { type ClientOptions, Connection } from './connection.js';
import { type Groups, groups } from './groups.js';
import { type Insight, insight } from './insight.js';
import { type Recordings, type Replays, recordings, replays } from './recordings.js';
import type * as requests from './requests.js';
import { type Config, config, type ServiceTests, serviceTests } from './services.js';

/** Speaks to Farad or to Kapacitor. Every failure is a `ClientError`. */
export class Client {
  readonly tasks: Collection<answers.Task, requests.TaskInput, answers.TaskSummary, requests.TaskView>;
  readonly templates: Collection<
    answers.Template,
    requests.TemplateInput,
    answers.TemplateSummary,
    requests.TemplateView
  >;
  readonly groups: Groups;
  readonly insight: Insight;
  readonly recordings: Recordings;
  readonly replays: Replays;
  readonly topics: alerts.Topics;
  readonly handlers: alerts.Handlers;
  readonly silences: alerts.Mutes<Silence, requests.SilenceInput>;
  readonly quietHours: alerts.Mutes<QuietHours, requests.QuietHoursInput>;
  readonly deliveries: alerts.Deliveries;
  readonly config: Config;
  readonly serviceTests: ServiceTests;
  readonly users: Collection<answers.User, requests.UserInput>;
  readonly #http: Connection;

  constructor(options: ClientOptions) {
    const http = new Connection(options);
    this.#http = http;
    this.tasks = collection(http, {
      name: 'tasks',
      item: answers.task,
      summary: answers.taskSummary,
      fields: ['type', 'status', 'executing', 'dbrps'],
    });
    this.templates = collection(http, {
      name: 'templates',
      item: answers.template,
      summary: answers.templateSummary,
      fields: ['type', 'vars'],
    });
    this.groups = groups(http);
    this.insight = insight(http);
    this.recordings = recordings(http);
    this.replays = replays(http, () => this.ping());
    this.topics = alerts.topics(http);
    this.handlers = alerts.handlers(http);
    this.silences = alerts.mutes(http, 'silences', silence);
    this.quietHours = alerts.mutes(http, 'quiet-hours', quietHours);
    this.deliveries = alerts.deliveries(http);
    this.config = config(http);
    this.serviceTests = serviceTests(http);
    this.users = collection(http, { name: 'users', item: answers.user, summary: answers.user });
  }

  /** Gives the server's version. */
  async ping(): Promise<string> {
    const { headers } = await this.#http.tell('GET', '/ping');
    return String(headers['x-kapacitor-version'] ?? '');
  }

  debugVars(): Promise<answers.DebugVars> {
    return this.#http.ask('GET', '/debug/vars', answers.debugVars);
  }

  /** The members, and each enabled task's owner. Kapacitor has no such thing. */
  cluster(): Promise<ClusterStatus> {
    return this.#http.ask('GET', '/cluster', clusterStatus);
  }

  async setLogLevel(level: string): Promise<void> {
    await this.#http.tell('POST', '/loglevel', { body: { level } });
  }

  backup(): Promise<AsyncIterable<Uint8Array>> {
    return this.#http.download('/storage/backup');
  }

  /** Follows the log lines that have these keys and values, until the loop over them is left. */
  async *logs(
    filter: Readonly<Record<string, string>> = {},
    format: 'logfmt' | 'json' = 'logfmt',
  ): AsyncIterable<string> {
    const type = format === 'json' ? 'application/json' : 'text/plain';
    const request = { base: '/kapacitor/v1preview', query: filter, headers: { Accept: type }, timeout: 0 };
    const decoder = new TextDecoder();
    let unfinished = '';
    for await (const chunk of await this.#http.download('/logs', request)) {
      const lines = (unfinished + decoder.decode(chunk, { stream: true })).split('\n');
      unfinished = lines.pop() ?? '';
      yield* lines;
    }
    if (unfinished) yield unfinished;
  }
}
