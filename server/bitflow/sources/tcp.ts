import { createServer, type Socket } from 'node:net';
import { DeliveryError, type Inlet } from '../../../pipeline/bitflow/run/world.js';
import type { Endpoint } from '../../../pipeline/bitflow/script/endpoint.js';
import { messageOf } from '../../../pipeline/errors.js';
import { SECOND } from '../../../pipeline/model/duration.js';
import type { RunContext } from '../options.js';
import { dial, KEEP_ALIVE_MS, listen, peerOf } from '../sockets.js';
import { untilAborted } from '../waits.js';
import { InputError, pump } from './pump.js';

const REDIAL_PAUSE = SECOND;

/** Dials again and again. */
export async function readFromPeer(endpoint: Endpoint, inlet: Inlet, run: RunContext): Promise<void> {
  const { log, tcpLimit } = run.options;
  let finished = 0;
  while (!run.stopping.aborted) {
    const socket = await dial(endpoint.target).catch((error) => {
      log('warn', 'no connection', { peer: endpoint.target, err: messageOf(error) });
    });
    if (socket) {
      await readConnection(socket, endpoint, inlet, run);
      if (++finished === tcpLimit) return;
    }
    await run.sleep(REDIAL_PAUSE);
  }
}

/** Serves any number of senders at once. */
export async function readFromSenders(endpoint: Endpoint, inlet: Inlet, run: RunContext): Promise<void> {
  const { log, tcpLimit, listenLimit } = run.options;
  const reading = new Set<Promise<void>>();
  const full = new AbortController();
  let finished = 0;
  const server = createServer({ keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MS }, (socket) => {
    const done = readConnection(socket, endpoint, inlet, run).then(() => {
      reading.delete(done);
      if (++finished === tcpLimit) full.abort();
    });
    reading.add(done);
  });
  if (listenLimit) server.maxConnections = listenLimit;
  server.on('drop', () => log('warn', 'sender refused', { err: `there are ${listenLimit} already` }));
  await listen(server, endpoint.target, log);
  await Promise.race([untilAborted(run.stopping), untilAborted(full.signal)]);
  server.close();
  await Promise.all(reading);
}

/** Bad data, or a receiver that is down, costs only this connection. */
async function readConnection(
  socket: Socket,
  { format }: Endpoint,
  inlet: Inlet,
  run: RunContext,
): Promise<void> {
  const { log } = run.options;
  const peer = peerOf(socket);
  log('debug', 'connected', { peer });
  try {
    await pump({ stream: socket, name: peer, format }, inlet, run);
    log('info', 'connection closed', { peer });
  } catch (error) {
    if (error instanceof InputError || error instanceof DeliveryError) {
      log('warn', 'connection dropped', { err: error.message });
    } else run.fail(error);
  } finally {
    socket.destroy();
  }
}
