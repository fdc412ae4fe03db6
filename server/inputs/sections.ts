import { z } from 'zod';
import { messageOf } from '../../pipeline/errors.js';
import { SECOND } from '../../pipeline/model/duration.js';
import { checkAddress, firstProblem } from '../config/checks.js';
import { defineSection, key, type Section } from '../config/section.js';
import { parseTag, parseTemplate } from './graphite/templates.js';

const enabled = key.flag('Whether to listen.');
const retentionPolicy = key.text('The retention policy of its points, if not `default-retention-policy`.');
const readBuffer = key.int(
  "The socket's receive buffer in bytes; 0 leaves it to the system.",
  0,
  0,
  2 ** 31 - 1,
);
const consistencyLevel = key.text('Has no effect.', 'one');

const DOCS = {
  address: 'Where to listen. Without a host, that is all addresses.',
  database: 'The database of its points.',
  size: 'The most points that go to the tasks at once.',
  pending: 'How many such batches may wait.',
  timeout: 'Has no effect: points do not wait for a batch to fill.',
};

interface Destination {
  readonly enabled: boolean;
  readonly 'bind-address': string;
  readonly database: string;
}

function checkDestination(input: Destination): ['bind-address' | 'database', string] | undefined {
  if (!input.enabled) return undefined;
  return firstProblem({
    'bind-address': checkAddress(input['bind-address']),
    database: !input.database && 'must not be empty',
  });
}

function problemIn(texts: readonly string[], parse: (text: string) => unknown): string | undefined {
  try {
    for (const text of texts) parse(text);
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}

/** A `[[list]]` whose elements have no names of their own: TCP and UDP may share an address. */
function repeatable<Value>(section: Section<Value>): Section<Value[]> {
  return { ...section, schema: z.array(section.schema), elementKey: 'bind-address', whenAbsent: [] };
}

export const udpSection = repeatable(
  defineSection({
    name: 'udp',
    doc: 'Takes line protocol in datagrams, with times in nanoseconds.',
    keys: {
      enabled,
      'bind-address': key.text(DOCS.address),
      database: key.text(DOCS.database),
      'retention-policy': retentionPolicy,
      buffer: key.int('How many datagrams may wait for the tasks.', 1000, 1),
      'read-buffer': readBuffer,
    },
    check: checkDestination,
  }),
);

export const graphiteSection = repeatable(
  defineSection({
    name: 'graphite',
    doc: "Takes Graphite's lines, `PATH VALUE SECONDS`.",
    keys: {
      enabled,
      'bind-address': key.text(DOCS.address, ':2003'),
      database: key.text(DOCS.database, 'graphite'),
      'retention-policy': retentionPolicy,
      protocol: key.word('How the lines come.', ['tcp', 'udp'], 'tcp'),
      separator: key.text('Joins the parts of a path that a template gives the same role.', '.'),
      templates: key.texts('Each is `[filter] pattern [key=value,..]`, and maps paths to points.'),
      tags: key.texts('Tags for every point, each as `key=value`.'),
      'udp-read-buffer': readBuffer,
      'batch-size': key.int(DOCS.size, 5000, 1),
      'batch-pending': key.int(DOCS.pending, 10, 1),
      'batch-timeout': key.duration(DOCS.timeout, SECOND),
      'consistency-level': consistencyLevel,
    },
    check: (graphite) =>
      checkDestination(graphite) ??
      firstProblem({
        templates: graphite.enabled && problemIn(graphite.templates, parseTemplate),
        tags: graphite.enabled && problemIn(graphite.tags, parseTag),
      }),
  }),
);

export const collectdSection = defineSection({
  name: 'collectd',
  doc: "Takes the packets of collectd's network plugin.",
  keys: {
    enabled,
    'bind-address': key.text(DOCS.address, ':25826'),
    database: key.text(DOCS.database, 'collectd'),
    'retention-policy': retentionPolicy,
    typesdb: key.text("collectd's types.db, or a folder of such files.", '/usr/share/collectd/types.db'),
    'read-buffer': readBuffer,
    'batch-size': key.int(DOCS.size, 5000, 1),
    'batch-pending': key.int(DOCS.pending, 10, 1),
    'batch-timeout': key.duration(DOCS.timeout, 10 * SECOND),
  },
  check: checkDestination,
});

export const opentsdbSection = defineSection({
  name: 'opentsdb',
  doc: "Takes OpenTSDB's `put` lines and `POST /api/put`, on one port.",
  keys: {
    enabled,
    'bind-address': key.text(DOCS.address, ':4242'),
    database: key.text(DOCS.database, 'opentsdb'),
    'retention-policy': retentionPolicy,
    'tls-enabled': key.flag('Takes only TLS connections.'),
    certificate: key.text('A PEM file with the certificate and its key.', '/etc/ssl/influxdb.pem'),
    'log-point-errors': key.flag('Whether bad points are logged. They are counted either way.', true),
    'batch-size': key.int(DOCS.size, 1000, 1),
    'batch-pending': key.int(DOCS.pending, 5, 1),
    'batch-timeout': key.duration(DOCS.timeout, SECOND),
    'consistency-level': consistencyLevel,
  },
  check: checkDestination,
});

export const bitflowSection = repeatable(
  defineSection({
    name: 'bitflow',
    doc: "Takes Bitflow's CSV and binary streams over TCP.",
    keys: {
      enabled,
      'bind-address': key.text(DOCS.address, ':5555'),
      database: key.text(DOCS.database, 'bitflow'),
      'retention-policy': key.text(
        'The retention policy. Empty means default-retention-policy, or else autogen.',
      ),
      measurement: key.text('The measurement of samples without the tag `_measurement`.', 'bitflow'),
      'batch-size': key.int(DOCS.size, 5000, 1),
      'batch-pending': key.int(DOCS.pending, 10, 1),
    },
    check: (bitflow) =>
      checkDestination(bitflow) ??
      firstProblem({ measurement: bitflow.enabled && !bitflow.measurement && 'must not be empty' }),
  }),
);

export const inputSections: readonly Section[] = [
  udpSection,
  graphiteSection,
  collectdSection,
  opentsdbSection,
  bitflowSection,
];
