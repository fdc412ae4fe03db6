import { SECOND } from '../../../pipeline/model/duration.js';
import { checkAddress, firstProblem } from '../checks.js';
import { defineSection, key } from '../section.js';

export const httpSection = defineSection({
  name: 'http',
  doc: 'The HTTP API.',
  keys: {
    'bind-address': key.text('Where to listen. ":9092" is all addresses.', '127.0.0.1:9092'),
    'log-enabled': key.flag('Logs a line for each request.', true),
    'max-body-size': key.int('The most bytes in a request, counted after gunzip.', 25_000_000, 1, 2 ** 30),
    'shutdown-timeout': key.duration(
      'How long a shutdown waits for requests, and then for queued output.',
      10 * SECOND,
    ),
    'auth-enabled': key.flag('Demands credentials on every route. It needs enabled = true in [auth].'),
    'pprof-enabled': key.flag('Opens /debug without credentials, but for the heap snapshot.'),
    'shared-secret': key.secret('Checks the signatures of JSON web tokens.'),
    'https-enabled': key.flag('Serves HTTPS in place of HTTP.'),
    'https-certificate': key.text('A PEM file.', '/etc/ssl/kapacitor.pem'),
    'https-private-key': key.text("A PEM file, if the key is not in the certificate's."),
    'allowed-origins': key.texts('Origins whose web pages may call the API.'),
    'allowed-hosts': key.texts("Names by which the server is called, besides its machine's and hostname."),
    'trust-remote-callers': key.flag(
      'Lets callers on other machines define what runs programs or touches files, without authentication.',
    ),
  },
  check: (http) =>
    firstProblem({
      'bind-address': checkAddress(http['bind-address']),
    }),
});
