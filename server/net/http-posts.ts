import { messageOf } from '../../pipeline/errors.js';
import { Batch, type Message } from '../../pipeline/model/batch.js';
import type {
  HttpEndpoint,
  HttpPost,
  HttpSender,
  HttpService,
} from '../../pipeline/nodes/outputs/http-service.js';
import { STOP_GRACE } from '../../pipeline/pacer.js';
import type { ConfigSource } from '../config/config.js';
import { withoutSecrets } from '../config/secrets.js';
import { endpointNamed } from './endpoints.js';
import { expectSuccess, type HttpClient } from './http-client.js';
import type { SendQueues } from './send-queue.js';

/** A queued request holds on to its message, which a row template may turn into a far smaller body. */
const BYTES_PER_POINT = 32;

/** Does the sending for `httpPost` nodes. */
export class HttpPosts implements HttpService {
  constructor(
    private readonly config: ConfigSource,
    private readonly http: HttpClient,
    private readonly queues: SendQueues,
  ) {}

  endpoint(name: string): HttpEndpoint {
    return endpointNamed(name, this.config);
  }

  open(report: (error: unknown) => void): HttpSender {
    const onError = (error: unknown): void =>
      report(new Error(withoutSecrets(messageOf(error), this.config)));
    const { clock } = this.queues;
    const queue = this.queues.create<Message>(onError);
    const stopping = new AbortController();
    let isReleased = false;
    return {
      clock,
      backlog: {
        unconfirmed: () => queue.unconfirmed(),
        caughtUp: () => queue.caughtUp(),
        suspend: () => queue.suspend(),
        release() {
          isReleased = true;
          stopping.abort();
          queue.release();
        },
      },
      enqueue: (post, message) =>
        queue.add({
          item: message,
          bytes: Math.max(
            post.body.length,
            message instanceof Batch ? message.rows.size * BYTES_PER_POINT : 0,
          ),
          attempt: async (signal) =>
            expectSuccess(await this.http.request({ ...post, signal }), { quotesBody: post.captureResponse }),
        }),
      send: (post) => this.statusOf(post, stopping.signal, (error) => isReleased || onError(error)),
      async close(pending) {
        const cancel = clock.at(clock.now().plus(STOP_GRACE), () =>
          stopping.abort(new Error('the task has stopped')),
        );
        await Promise.all([pending, queue.close()]);
        cancel();
      },
    };
  }

  private async statusOf(
    post: HttpPost,
    signal: AbortSignal,
    onError: (error: unknown) => void,
  ): Promise<number> {
    let status = 0;
    try {
      const answer = await this.http.request({ ...post, signal });
      status = answer.status;
      expectSuccess(answer, { quotesBody: post.captureResponse });
    } catch (error) {
      onError(error);
    }
    return status;
  }
}
