import { createServer, type Server, type Socket } from 'node:net';
import { Encoder } from '../../../pipeline/bitflow/formats/formats.js';
import type { Sink } from '../../../pipeline/bitflow/run/world.js';
import type { Sample } from '../../../pipeline/bitflow/sample.js';
import { type Endpoint, outputFormat } from '../../../pipeline/bitflow/script/endpoint.js';
import { Queue } from '../../../pipeline/queue.js';
import type { RunContext } from '../options.js';
import { KEEP_ALIVE_MS, listen, peerOf } from '../sockets.js';
import { Outlet } from './outlet.js';

/** No client is waited for, so one that falls this far behind is cut off. */
const MOST_BEHIND_BYTES = 32 * 2 ** 20;
/** At the end, a client that takes nothing for so long is cut off. */
const PATIENCE_MS = 5000;

interface Client {
  readonly socket: Socket;
  readonly outlet: Outlet;
  readonly encoder: Encoder;
}

/** Serves the newest samples, and then live ones, to whoever connects. */
export class ListeningSink implements Sink {
  private readonly server: Server;
  private readonly clients = new Set<Client>();
  private readonly newest = new Queue<Sample>();
  private finished = 0;

  constructor(
    private readonly endpoint: Endpoint,
    private readonly run: RunContext,
  ) {
    const options = {
      allowHalfOpen: true,
      noDelay: true,
      keepAlive: true,
      keepAliveInitialDelay: KEEP_ALIVE_MS,
    };
    this.server = createServer(options, (socket) => this.welcome(socket));
  }

  open(): Promise<void> {
    return listen(this.server, this.endpoint.target, this.run.options.log);
  }

  write(sample: Sample): undefined {
    this.newest.push(sample);
    if (this.newest.size > (this.run.options.listenBuffer || 1)) this.newest.shift();
    for (const client of this.clients) {
      if (client.socket.writableLength > MOST_BEHIND_BYTES) this.cutOff(client);
      else send(sample, client);
    }
  }

  async close(): Promise<void> {
    this.server.close();
    const farewells = [...this.clients].map(async (client) => {
      client.socket.setTimeout(PATIENCE_MS, () => this.cutOff(client));
      await client.outlet.flush();
      client.socket.destroySoon();
    });
    await Promise.all(farewells);
  }

  private welcome(socket: Socket): void {
    const { log, tcpLimit } = this.run.options;
    const client = { socket, outlet: new Outlet(socket), encoder: new Encoder(outputFormat(this.endpoint)) };
    log('debug', 'connected', { peer: peerOf(socket) });
    this.clients.add(client);
    socket.resume().on('close', () => {
      this.clients.delete(client);
      if (++this.finished === tcpLimit) this.server.close();
    });
    try {
      for (const sample of this.newest.toArray()) send(sample, client);
    } catch (error) {
      this.run.fail(error);
    }
  }

  private cutOff(client: Client): void {
    this.run.options.log('warn', 'a client that is too slow is cut off', { peer: peerOf(client.socket) });
    this.clients.delete(client);
    client.socket.destroy();
  }
}

function send(sample: Sample, { encoder, outlet }: Client): void {
  encoder.write(sample, outlet.output);
  void outlet.written();
}
