import { readFile } from 'node:fs/promises';
import { createServer as createHttpServer } from 'node:http';
import { createServer, type Server, type Socket } from 'node:net';
import { createServer as createTlsServer } from 'node:tls';
import { messageOf } from '../../../pipeline/errors.js';
import type { ValueOf } from '../../config/section.js';
import { httpSection } from '../../config/sections/http.js';
import { limitsOf } from '../../config/sections/limits.js';
import { Feed } from '../feed.js';
import type { Input, InputParts } from '../input.js';
import { readLines } from '../lines.js';
import type { opentsdbSection } from '../sections.js';
import { clientTimeoutsOf, cutOffSlowClients, SLOW_CLIENT_CHECKS } from '../slow-clients.js';
import { listenForConnections } from '../sockets.js';
import { pointOfLine } from './points.js';
import { putListener } from './put.js';

/** Takes OpenTSDB's lines and its HTTP API on one port. */
export async function openOpenTsdb(
  settings: ValueOf<typeof opentsdbSection>,
  parts: InputParts,
): Promise<Input> {
  const feed = new Feed('opentsdb', settings, parts);
  const { config } = parts;
  const bodyLimits = { bytes: config.get(httpSection)['max-body-size'], nesting: limitsOf(config).nesting };
  const http = createHttpServer(SLOW_CLIENT_CHECKS, putListener(feed, bodyLimits));
  cutOffSlowClients(http, clientTimeoutsOf(config));
  const accept = (socket: Socket): void => {
    socket.on('error', (error) => feed.readFailed(error));
    socket.once('data', (first: Buffer) => {
      socket.pause().unshift(first);
      // HTTP's methods are in capitals, and OpenTSDB's commands are not.
      if (/[A-Z]/.test(first.toString('latin1', 0, 1))) http.emit('connection', socket);
      else readLines(socket, feed, (words) => obey(words, socket, feed));
      socket.resume();
    });
  };
  const server = settings['tls-enabled']
    ? await secureServer(settings.certificate, accept, feed)
    : createServer(accept);
  // Node times requests only between these two events, and `http` itself never listens.
  server.on('listening', () => http.emit('listening')).on('close', () => http.close());
  return feed.inputOn(await listenForConnections(settings['bind-address'], feed, server));
}

function obey(words: readonly string[], socket: Socket, feed: Feed): void {
  // tcollector asks for the version to see that its connection is alive.
  if (words[0] !== 'version') feed.addPoint(() => pointOfLine(words));
  else if (socket.writable && !socket.writableNeedDrain) socket.write('Farad OpenTSDB input\n');
}

async function secureServer(file: string, accept: (socket: Socket) => void, feed: Feed): Promise<Server> {
  try {
    const pem = await readFile(file);
    return createTlsServer({ cert: pem, key: pem }, accept).on('tlsClientError', (error, socket) => {
      feed.readFailed(error);
      socket.destroy();
    });
  } catch (error) {
    throw new Error(`cannot use the OpenTSDB certificate ${file}: ${messageOf(error)}`);
  }
}
