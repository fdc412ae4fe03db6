import { z } from 'zod';
import { messageOf } from '../../pipeline/errors.js';
import { DEFAULT_LIMITS } from '../../pipeline/limits.js';
import { parseGoDuration, toMilliseconds } from '../../pipeline/model/duration.js';
import { decodeText } from '../../pipeline/text/encoding.js';
import type { HostInfo } from '../../server/bitflow-agent/host-info.js';
import type { PipelineRecord, Pipelines } from '../../server/bitflow-agent/pipelines.js';
import { splitWords } from '../../server/bitflow-agent/shell-words.js';
import { Content, HttpError, Reply, type Route, route, STREAM } from '../rest/route.js';

export interface Agent {
  readonly pipelines: Pipelines;
  readonly host: HostInfo;
  readonly capabilities: readonly unknown[];
  readonly tags: ReadonlyMap<string, string>;
}

export function agentRoutes({ pipelines, host, capabilities, tags }: Agent): Route[] {
  return [
    route({ method: 'GET', path: '/ping', doc: 'Answers pong.', handle: () => new Content('pong') }),
    route({
      method: 'GET',
      path: '/info',
      doc: 'Describes the host and the agent.',
      handle() {
        const { Hostname, ...figures } = host.read();
        return { Hostname, Tags: tags, ...figures, Goroutines: 1 + pipelines.runningIds().length };
      },
    }),
    route({
      method: 'GET',
      path: '/capabilities',
      doc: 'Lists steps and forks.',
      handle: () => capabilities,
    }),
    route({ method: 'GET', path: '/pipelines', doc: 'Lists all ids.', handle: () => pipelines.ids() }),
    route({
      method: 'GET',
      path: '/running',
      doc: 'Lists running ids.',
      handle: () => pipelines.runningIds(),
    }),
    ...pipelineRoutes(pipelines),
  ];
}

function pipelineRoutes(pipelines: Pipelines): Route[] {
  return [
    route({
      method: 'POST',
      path: '/pipeline',
      doc: 'Runs the body as a script.',
      query: z.object({ delay: z.string().default('200ms'), params: z.string().default('') }),
      body: STREAM,
      async handle({ query, body }) {
        const script = await readScript(body);
        const record = await pipelines.start(script, splitWords(query.params), millisecondsOf(query.delay));
        return new Reply(201, viewOf(record));
      },
    }),
    route({
      method: 'GET',
      path: '/pipeline/:id',
      doc: 'Describes a pipeline.',
      handle: async ({ params }) => viewOf(await pipelines.get(idOf(params.id))),
    }),
    route({
      method: 'GET',
      path: '/pipeline/:id/out',
      doc: 'Gives what a pipeline has printed.',
      handle: async ({ params }) => new Content(await pipelines.output(idOf(params.id))),
    }),
    route({
      method: 'DELETE',
      path: '/pipeline/:id',
      doc: 'Kills a pipeline.',
      handle: async ({ params }) => viewOf(await pipelines.kill(idOf(params.id))),
    }),
  ];
}

/** Unlike the server, the agent answers 500 to a body that cannot be read. */
async function readScript(body: AsyncIterable<Buffer>): Promise<string> {
  const { scriptSize } = DEFAULT_LIMITS;
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of body) {
      size += chunk.length;
      if (size > scriptSize) break;
      chunks.push(chunk);
    }
  } catch (error) {
    throw new HttpError(500, messageOf(error));
  }
  if (size > scriptSize) throw new HttpError(413, `the script is larger than ${scriptSize} bytes`);
  const script = decodeText(Buffer.concat(chunks));
  if (script.trim() === '') throw new HttpError(400, 'the body is empty; it must hold a Bitflow script');
  return script;
}

function millisecondsOf(delay: string): number {
  const duration = parseGoDuration(delay);
  if (duration !== undefined) return toMilliseconds(duration);
  throw new HttpError(400, `delay must be a duration such as 200ms, not ${JSON.stringify(delay)}`);
}

function idOf(text: string): number {
  if (/^[+-]?\d+$/.test(text)) return Number(text);
  throw new HttpError(400, `a pipeline's id is an integer, not ${JSON.stringify(text)}`);
}

function viewOf({ id, script, params, status, errors }: PipelineRecord): object {
  return { Id: id, Script: script, ExtraParams: params, Status: status, Errors: errors };
}
