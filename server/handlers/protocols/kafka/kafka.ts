import { z } from 'zod';
import { t } from '../../../../pipeline/graph/params.js';
import { FinalError } from '../../../net/send-error.js';
import { defineHandler } from '../../define.js';
import { eventLine, render, wholeEvent } from '../../event-data.js';
import { option } from '../../options.js';
import { testOption } from '../../test-options.js';
import { sharedSession } from '../session.js';
import { ALGORITHMS } from './partitions.js';
import { ProducerSession } from './producer-session.js';
import { DEFAULT_TIMEOUT, kafkaSection } from './section.js';

/** After finding a broker, a try asks for the topic's leader and then sends. */
const STEPS_AFTER_CONNECTING = 2;

export const kafka = defineHandler({
  kind: 'kafka',
  doc:
    "Produces the event's JSON, keyed by the alert's id and with the event's key in the header `idempotency-key`. " +
    "It counts as delivered when all replicas in sync have it; one over the broker's size limit fails for good. " +
    'GSSAPI is not supported.',
  testedAgainst: "librdkafka's mock cluster",
  section: kafkaSection,
  options: {
    cluster: option.text('The id of the `[[kafka]]` section to use. A lone one need not be named.'),
    topic: option.text('The Kafka topic.', { properties: ['kafkaTopic'] }),
    template: option.template("A template for the message, over the same data as post's."),
    disablePartitionById: option.flag(
      "Uses the partitions in turn, which gives up the order of an id's events.",
      {
        json: 'disablePartitionById',
      },
    ),
    partitionHashAlgorithm: option.custom(
      t.string(
        "How the id picks a partition: 'crc32' (the default), 'murmur2' (as in Java), 'murmur3' or 'fnv-1a'.",
      ),
      z.preprocess((name) => name || 'crc32', z.enum(ALGORITHMS)),
      { json: 'partitionAlgorithm' },
    ),
  },
  choose: ({ cluster }) => cluster,
  check: ({ topic }) => checkTopic(topic),
  prepare({ cluster }, config) {
    const ids = config.get(kafkaSection).map(({ id }) => id);
    if (cluster ? ids.includes(cluster) : ids.length <= 1) return;
    const problem = cluster ? `there is no [[kafka]] with the id '${cluster}'` : 'kafka needs a cluster';
    throw new FinalError(`${problem}; the configuration has ${ids.join(', ') || 'none'}`);
  },
  timeout: (_, { timeout, brokers }) =>
    Number(timeout || DEFAULT_TIMEOUT) * (brokers.length + STEPS_AFTER_CONNECTING),
  countedBy: ({ topic }, { id }) => ({ cluster: id, topic }),
  test: {
    options: () => ({
      cluster: testOption.text('example'),
      topic: testOption.text('test'),
      key: testOption.text('key'),
      message: testOption.text('test kafka message'),
    }),
    run: ({ key: id, message, ...options }, send) =>
      send({ id, message }, { ...options, template: '{{ .Message }}' }),
  },
  async send(event, context) {
    const { options, settings, http } = context;
    const { topic, template } = options;
    const problem = checkTopic(topic);
    if (problem) throw new FinalError(`kafka ${problem}`);
    const value = template ? render(template, () => wholeEvent(event)) : eventLine(event);
    const partitioning = options.disablePartitionById ? 'in turn' : options.partitionHashAlgorithm;
    const { default: library } = await import('kafkajs');
    // A producer asks about all its topics at once, so in a shared one a bad topic would stop the others.
    const open = (): ProducerSession => new ProducerSession(library, settings, partitioning, http);
    const session = await sharedSession(context, open, `${topic} ${partitioning}`);
    await session.send(topic, { key: event.id, value, headers: { 'idempotency-key': event.key } });
  },
});

function checkTopic(topic: string): string | undefined {
  const isValid = /^[\w.-]{1,249}$/.test(topic) && topic !== '.' && topic !== '..';
  return isValid ? undefined : `needs a topic of up to 249 letters, digits and _.-, not '${topic}'`;
}
