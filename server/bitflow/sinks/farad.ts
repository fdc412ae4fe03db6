import { setImmediate as nextTurn } from 'node:timers/promises';
import { ByteWriter } from '../../../pipeline/bitflow/formats/byte-writer.js';
import { lineWriter } from '../../../pipeline/bitflow/formats/line-protocol.js';
import type { Sink } from '../../../pipeline/bitflow/run/world.js';
import type { Sample } from '../../../pipeline/bitflow/sample.js';
import {
  describeEndpoint,
  type Endpoint,
  type ServerTarget,
  serverOf,
} from '../../../pipeline/bitflow/script/endpoint.js';
import { messageOf } from '../../../pipeline/errors.js';
import { pauseAfter } from '../../net/backoff.js';
import { expectSuccess, HttpClient } from '../../net/http-client.js';
import { FinalError } from '../../net/send-error.js';
import type { RunContext } from '../options.js';

const BATCH_BYTES = 2 ** 20;
/** With the pauses between them, so many tries take about two minutes. */
const MOST_TRIES = 10;

/** Writes to a server. Samples gather while a request is under way; a full batch holds up the source. */
export class FaradSink implements Sink {
  private readonly client = new HttpClient();
  private readonly output = new ByteWriter();
  private readonly url: string;
  /** The request under way. */
  private posting: Promise<void> | undefined;
  private hasFailed = false;

  constructor(
    private readonly endpoint: Endpoint,
    private readonly run: RunContext,
  ) {
    const { login, address, database, policy } = serverOf(endpoint.target) as ServerTarget;
    // Unlike `/write`, this route falls back on the policy that tasks usually read.
    const usual = `api/v2/write?${new URLSearchParams({ bucket: database })}`;
    const route = policy ? `write?${new URLSearchParams({ db: database, rp: policy })}` : usual;
    const scheme = endpoint.transport === 'farads' ? 'https' : 'http';
    this.url = `${scheme}://${login ? `${login}@` : ''}${address}/${route}`;
  }

  write(sample: Sample): Promise<void> | undefined {
    if (this.hasFailed) return undefined;
    lineWriter.sample(sample, this.output);
    if (this.output.length > 0) this.posting ??= this.postWaiting();
    return this.output.length >= BATCH_BYTES ? this.posting : undefined;
  }

  async close(): Promise<void> {
    while (this.posting) await this.posting;
    await this.client.close();
  }

  private async postWaiting(): Promise<void> {
    await nextTurn();
    try {
      await this.post(Buffer.from(this.output.take()));
    } catch (error) {
      this.hasFailed = true;
      this.run.fail(new Error(`${describeEndpoint(this.endpoint)}: ${messageOf(error)}`, { cause: error }));
    }
    this.posting = this.output.length > 0 && !this.hasFailed ? this.postWaiting() : undefined;
  }

  /** A run that is stopped tries once more. */
  private async post(body: Buffer): Promise<void> {
    for (let tries = 1; ; tries++) {
      const isLast = tries === MOST_TRIES || (tries > 1 && this.run.stopping.aborted);
      try {
        expectSuccess(await this.client.request({ url: this.url, body }));
        return;
      } catch (error) {
        if (isLast || error instanceof FinalError) throw error;
        this.run.options.log('warn', 'the write will be tried again', { err: messageOf(error) });
        await this.run.sleep(pauseAfter(tries, error));
      }
    }
  }
}
