import type { Socket } from 'node:net';
import { Encoder } from '../../../pipeline/bitflow/formats/formats.js';
import { DeliveryError, type Sink } from '../../../pipeline/bitflow/run/world.js';
import type { Sample } from '../../../pipeline/bitflow/sample.js';
import { type Endpoint, outputFormat } from '../../../pipeline/bitflow/script/endpoint.js';
import { messageOf } from '../../../pipeline/errors.js';
import type { RunContext } from '../options.js';
import { dial } from '../sockets.js';
import { Outlet } from './outlet.js';

interface Connection {
  readonly socket: Socket;
  readonly outlet: Outlet;
  readonly encoder: Encoder;
}

/** Dials on the first sample, and on the first after a failure. */
export class ConnectingSink implements Sink {
  private connection: Connection | undefined;
  private dialling: Promise<void> | undefined;
  private finished = 0;

  constructor(
    private readonly endpoint: Endpoint,
    private readonly run: RunContext,
  ) {}

  write(sample: Sample): Promise<void> | undefined {
    const { connection } = this;
    if (!connection) {
      const { tcpLimit } = this.run.options;
      if (tcpLimit && this.finished >= tcpLimit) return undefined;
      this.dialling ??= this.connect();
      return this.dialling.then(() => this.write(sample));
    }
    this.check(connection);
    connection.encoder.write(sample, connection.outlet.output);
    return connection.outlet.written()?.then(() => this.check(connection));
  }

  async close(): Promise<void> {
    const { connection } = this;
    if (!connection) return;
    await connection.outlet.flush();
    this.check(connection);
    this.connection = undefined;
    connection.socket.destroySoon();
  }

  private async connect(): Promise<void> {
    try {
      const socket = (await dial(this.endpoint.target)).resume();
      this.connection = {
        socket,
        outlet: new Outlet(socket),
        encoder: new Encoder(outputFormat(this.endpoint)),
      };
      this.run.options.log('debug', 'connected', { peer: this.endpoint.target });
    } catch (error) {
      throw new DeliveryError(`${this.endpoint.target}: ${messageOf(error)}`);
    } finally {
      this.dialling = undefined;
    }
  }

  private check(connection: Connection): void {
    const { failure } = connection.outlet;
    if (!failure) return;
    if (this.connection === connection) {
      this.connection = undefined;
      this.finished++;
    }
    connection.socket.destroy();
    throw new DeliveryError(`${this.endpoint.target}: cannot write: ${failure.message}`);
  }
}
