import { type JetStreamClient, type JetStreamManager, jetstream, jetstreamManager } from '@nats-io/jetstream';
import { connect, errors, type NatsConnection, type NodeConnectionOptions } from '@nats-io/transport-node';
import { messageOf } from '../../pipeline/errors.js';

/** A request that takes longer has met a server that is gone, and is better sent again. */
export const REQUEST_TIMEOUT_MS = 2000;
const RECONNECT_PAUSE_MS = 250;
/** With two pings out, a server that hangs is left after three times this. */
const PING_INTERVAL_MS = 1500;
/** Room for a message's headers, which count as payload. */
const HEADER_ROOM = 64 * 1024;

export interface NatsSettings {
  readonly namespace: string;
  readonly replicas: number;
  readonly options: NodeConnectionOptions;
}

/** One cluster's part of NATS. */
export class Nats {
  readonly js: JetStreamClient;
  /** On the steady clock. */
  private lostAt: number | undefined;

  private constructor(
    readonly connection: NatsConnection,
    readonly manager: JetStreamManager,
    readonly settings: NatsSettings,
  ) {
    this.js = jetstream(connection, { timeout: REQUEST_TIMEOUT_MS });
  }

  /** Once connected, it connects again for as long as it takes. */
  static async connect(settings: NatsSettings): Promise<Nats> {
    const connection = await connect({
      ...settings.options,
      timeout: REQUEST_TIMEOUT_MS,
      maxReconnectAttempts: -1,
      reconnectTimeWait: RECONNECT_PAUSE_MS,
      pingInterval: PING_INTERVAL_MS,
      ignoreAuthErrorAbort: true,
      noAsyncTraces: true,
    }).catch((error) => {
      const advice = error instanceof errors.AuthorizationError ? '; check the login in [cluster]' : '';
      throw new Error(`cannot connect to NATS at ${settings.options.servers}: ${messageOf(error)}${advice}`);
    });
    const manager = await jetstreamManager(connection, { timeout: REQUEST_TIMEOUT_MS, checkAPI: false });
    return new Nats(connection, manager, settings);
  }

  /** For longer than it takes to turn to another server. */
  get isCutOff(): boolean {
    return this.lostAt !== undefined && performance.now() - this.lostAt > REQUEST_TIMEOUT_MS;
  }

  /** Follows the connection until it is closed. */
  async watch(onChange: (isConnected: boolean, server: string) => void): Promise<void> {
    for await (const status of this.connection.status()) {
      if (status.type !== 'disconnect' && status.type !== 'reconnect') continue;
      const isConnected = status.type === 'reconnect';
      if (isConnected || this.lostAt === undefined) onChange(isConnected, status.server);
      this.lostAt = isConnected ? undefined : (this.lostAt ?? performance.now());
    }
  }

  /** How many bytes fit into one message. Larger ones would hold up the small ones behind them. */
  get partSize(): number {
    const most = Math.min(this.connection.info?.max_payload ?? 2 ** 20, 2 ** 20);
    return Math.max(most - HEADER_ROOM, most >> 1);
  }

  /** Of a stream or a bucket. */
  nameOf(thing: string): string {
    return `${this.settings.namespace}_${thing}`;
  }

  subjectOf(...tokens: string[]): string {
    return ['farad', this.settings.namespace, ...tokens].join('.');
  }

  /** At least one part, even of nothing. */
  split(bytes: Uint8Array): Uint8Array[] {
    const { partSize } = this;
    const count = Math.max(1, Math.ceil(bytes.length / partSize));
    return Array.from({ length: count }, (_, index) =>
      bytes.subarray(index * partSize, (index + 1) * partSize),
    );
  }

  close(): Promise<void> {
    return this.connection.close();
  }
}
