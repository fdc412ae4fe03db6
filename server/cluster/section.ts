import { SECOND } from '../../pipeline/model/duration.js';
import { checkAddress, firstProblem } from '../config/checks.js';
import { defineSection, key } from '../config/section.js';
import { tlsKeys } from '../config/sections/tls-keys.js';

const NATS_URL = /^((nats|tls):\/\/)?(\[[\da-f:]+\]|[\w.-]+)(:\d{1,5})?$/i;

export const clusterSection = defineSection({
  name: 'cluster',
  doc: 'Lets several servers act as one, with their data in NATS JetStream.',
  keys: {
    enabled: key.flag('Makes this server a member of the cluster.'),
    urls: key.texts('NATS servers. They tell of the others in their cluster.', ['nats://127.0.0.1:4222']),
    replicas: key.int(
      'How many NATS servers hold each piece of data. It counts when the cluster is made.',
      3,
      1,
      5,
    ),
    namespace: key.text(
      'Begins the names of all streams and buckets, so that clusters can share one NATS.',
      'farad',
    ),
    name: key.text("This member's name, which no other may have. Empty means its server id."),
    'advertise-address': key.text(
      "The host:port at which the other members reach this one's API. Empty means the one that it listens on.",
    ),
    lease: key.duration('How long a member may be silent before others take over its work.', 5 * SECOND),
    username: key.text('For NATS.'),
    password: key.secret('For NATS.'),
    token: key.secret('For NATS, in place of a username.'),
    'credentials-file': key.text('A NATS .creds file, in place of a username.'),
    'use-tls': key.flag('Demands TLS from NATS. So does a tls:// URL, or any of the ssl keys.'),
    ...tlsKeys,
  },
  check: (cluster) =>
    firstProblem({
      urls: urlProblem(cluster.urls),
      namespace: !/^[a-z\d-]{1,64}$/i.test(cluster.namespace) && 'expected up to 64 letters, digits and -',
      name:
        !/^[\p{L}\p{N}._-]{0,100}$/u.test(cluster.name) && 'expected up to 100 letters, digits, ., _ and -',
      'advertise-address':
        cluster['advertise-address'] !== '' && addressProblem(cluster['advertise-address']),
      lease: cluster.lease < SECOND && 'must be at least 1s',
      username:
        [cluster.username, cluster.token, cluster['credentials-file']].filter(Boolean).length > 1 &&
        'give only one of username, token and credentials-file',
    }),
});

function urlProblem(urls: readonly string[]): string | undefined {
  if (urls.length === 0) return 'must list a NATS server';
  if (urls.some((url) => url.includes('@'))) return 'a login goes into username and password, not into a URL';
  return urls.every((url) => NATS_URL.test(url))
    ? undefined
    : 'expected URLs such as "nats://127.0.0.1:4222"';
}

function addressProblem(address: string): string | undefined {
  return address.startsWith(':') ? 'needs a host before the port' : checkAddress(address);
}
