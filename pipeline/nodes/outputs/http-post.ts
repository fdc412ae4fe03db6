import { defineNode, SAME_EDGE } from '../../graph/declaration.js';
import { t } from '../../graph/params.js';
import { Batch, type Message } from '../../model/batch.js';
import { fieldSetter } from '../../model/field-edits.js';
import type { Point } from '../../model/point.js';
import { saved } from '../../model/saved.js';
import type { NodeContext, Operator } from '../../run/operator.js';
import { type Conclusion, SerialQueue } from '../../run/serial-queue.js';
import { keepBacklog } from './backlog.js';
import { headerProp } from './headers.js';
import type { HttpPost, HttpSender } from './http-service.js';
import { checkPostUrl } from './post-url.js';
import { DEFAULT_TIMEOUT, postBuilder } from './row-post.js';

export const httpPost = defineNode({
  name: 'httpPost',
  kind: 'http_post',
  doc: 'Posts each point or batch as JSON, in order, and passes it on. A failure other than a 4xx answer is tried again, unless `codeField` is set. What is not yet answered is sent after a restart; after a crash, a post may come twice.',
  edges: SAME_EDGE,
  args: { url: t.template('Where to post: a template over `.Name`, `.Tags` and `.Values`.').optional() },
  props: {
    endpoint: t.name('An `[[httppost]]` section to use instead of a URL.').optional(),
    header: headerProp,
    timeout: t.span('How long to wait for an answer.').default(DEFAULT_TIMEOUT),
    codeField: t
      .string('Waits for the answer, and adds its status as this field; 0 without one.')
      .default(''),
    captureResponse: t.flag('Logs the body of a refusal.'),
  },
  example: {
    script: `stream|from()|httpPost('http://localhost:8080/{{ .Name }}')`,
    input: ['cpu idle=90 1'],
    output: [
      'cpu idle=90 1',
      'POST http://localhost:8080/cpu {"series":[{"name":"cpu","columns":["time","idle"],"values":[["1970-01-01T00:00:01Z",90]]}]}',
    ],
  },
  check({ url, endpoint }) {
    if (url && endpoint) return 'takes a URL or .endpoint(), not both';
    if (url) return checkPostUrl(url);
    return endpoint ? undefined : 'needs a URL or .endpoint()';
  },
  start(settings, node) {
    const postOf = postBuilder(settings, node);
    const sender = node.service('http').open((error) => node.fail(error));
    if (settings.codeField) return awaitingStatus(settings.codeField, postOf, sender, node);
    const enqueue = (message: Message): void => sender.enqueue(postOf(message), message.retain());
    const post = (message: Message): void => {
      node.send(message);
      enqueue(message);
    };
    const hooks = keepBacklog(node, saved.message, sender.backlog, enqueue);
    return { ...hooks, point: post, batch: post, finish: () => sender.close() };
  },
});

function awaitingStatus(
  field: string,
  postOf: (message: Message) => HttpPost,
  sender: HttpSender,
  node: NodeContext,
): Operator {
  const setStatus = fieldSetter(field);
  const passOn = (message: Message, status: number): undefined => {
    const marked = (point: Point): Point => point.withFields(setStatus(point.fields, 'int', status));
    node.send(message instanceof Batch ? message.withPoints(message.points.map(marked)) : marked(message));
  };
  const begin = async (message: Message): Promise<Conclusion> => {
    try {
      const status = await sender.send(postOf(message));
      return () => passOn(message, status);
    } catch (error) {
      node.fail(error);
      return () => passOn(message, 0);
    }
  };
  const queue = new SerialQueue({ schema: saved.message, clock: sender.clock, begin }, node);
  const post = (message: Message): void => queue.add(message.retain());
  return {
    ...queue.hooks,
    point: post,
    batch: post,
    finish: () => sender.close(queue.drained()),
    release() {
      queue.hooks.release();
      sender.backlog?.release();
    },
  };
}
