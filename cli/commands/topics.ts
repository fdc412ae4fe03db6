import { toJson } from '../../pipeline/text/json.js';
import type { Client } from '../client/index.js';
import { readCommand, serverCommand } from './support/command.js';
import { ifFound } from './support/failures.js';
import { fileLabel, readText } from './support/files.js';
import { dateText, keyLines, table } from './support/layout.js';
import { byId, matching, type Named } from './support/patterns.js';

/** What `list` finds in each topic that matches, with the topic's id. */
export async function acrossTopics<Item extends Named>(
  client: Client,
  patterns: readonly string[],
  list: (topic: string) => Promise<Item[]>,
): Promise<(Item & { topic: string })[]> {
  const found = [];
  for (const { id: topic } of (await matching(patterns, client.topics.list)).sort(byId)) {
    found.push((await list(topic)).sort(byId).map((item) => ({ ...item, topic })));
  }
  return found.flat();
}

const defineHandler = serverCommand({
  name: 'define-topic-handler',
  doc: `Creates or replaces a topic's handler.
FILE is YAML or JSON with topic, id, kind, options and, if wanted, match.`,
  args: ['FILE'],
  async run({ args: [file], client: { handlers }, terminal }) {
    const { readHandlerFile } = await import('../../server/load/documents.js');
    const { topic, ...handler } = await readHandlerFile(await readText(file, terminal), fileLabel(file), {
      warn: (problem) => terminal.report(problem),
    });
    const old = await ifFound(handlers.get(topic, handler.id));
    await (old ? handlers.replace(topic, handler.id, handler) : handlers.create(topic, handler));
  },
});

const listTopics = readCommand({
  name: 'list topics',
  doc: 'Lists topics, each with its highest level.',
  args: ['[PATTERN...]'],
  read: async ({ args: [patterns], client }) => (await matching(patterns, client.topics.list)).sort(byId),
  show: (topics) =>
    table(topics, {
      ID: ({ id }) => id,
      Level: ({ level }) => level,
      Collected: ({ collected }) => collected,
    }),
});

const listHandlers = readCommand({
  name: 'list topic-handlers',
  doc: 'Lists the handlers of topics.',
  args: ['[TOPIC_PATTERN]', '[PATTERN...]'],
  read: ({ args: [topicPattern, patterns], client }) =>
    acrossTopics(client, topicPattern ? [topicPattern] : [], (topic) =>
      matching(patterns, (pattern) => client.handlers.list(topic, pattern)),
    ),
  show: (handlers) =>
    table(handlers, { Topic: ({ topic }) => topic, ID: ({ id }) => id, Kind: ({ kind }) => kind }),
});

const showTopic = readCommand({
  name: 'show-topic',
  doc: "Shows a topic's handlers, and the latest event of each alert.",
  args: ['TOPIC'],
  read: async ({ args: [id], client }) => ({
    ...(await client.topics.get(id)),
    handlers: await client.handlers.list(id),
    events: (await client.topics.events(id)).sort(byId),
  }),
  show(topic) {
    const facts = keyLines({
      ID: topic.id,
      Level: topic.level,
      Collected: topic.collected,
      Handlers: `[${topic.handlers.map(({ id }) => id).join(', ')}]`,
    });
    const events = table(topic.events, {
      Event: ({ id }) => id,
      Level: ({ state }) => state.level,
      Message: ({ state }) => state.message,
      Date: ({ state }) => dateText(state.time),
    });
    return [facts, 'Events:', events].join('\n');
  },
});

const showHandler = readCommand({
  name: 'show-topic-handler',
  doc: "Shows a topic's handler.",
  args: ['TOPIC', 'HANDLER'],
  read: async ({ args: [topic, id], client }) => ({ ...(await client.handlers.get(topic, id)), topic }),
  show: ({ id, topic, kind, match, options }) =>
    keyLines({ ID: id, Topic: topic, Kind: kind, Match: match, Options: toJson(options) }),
});

export const topicCommands = [defineHandler, listTopics, listHandlers, showTopic, showHandler];
