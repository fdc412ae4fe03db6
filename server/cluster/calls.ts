// Members call each other through NATS, so alerts flow wherever the journal does.
import { errors, headers, type Msg, type MsgHdrs } from '@nats-io/transport-node';
import { v4 as uuid } from 'uuid';
import { z } from 'zod';
import { messageOf } from '../../pipeline/errors.js';
import { parseJson, toJson } from '../../pipeline/text/json.js';
import type { Nats } from '../../store/nats/connection.js';
import { NotFound, Refused, Unavailable } from '../errors.js';

const ID_HEADER = 'Farad-Call';
/** How many more parts follow this one. */
const LEFT_HEADER = 'Farad-Left';
const PARTS_KEPT_MS = 30_000;
const USUAL_TIMEOUT_MS = 2000;

const REFUSALS = { refused: Refused, 'not-found': NotFound, unavailable: Unavailable } as const;
const question = z.object({ name: z.string(), request: z.unknown().optional() });
const outcome = z.object({
  answer: z.unknown().optional(),
  failure: z
    .object({ kind: z.enum(['refused', 'not-found', 'unavailable']), message: z.string() })
    .optional(),
});

export interface Call<Request, Answer> {
  readonly name: string;
  readonly request: z.ZodType<Request>;
  readonly answer: z.ZodType<Answer>;
}

export function defineCall<Request, Answer>(
  name: string,
  request: z.ZodType<Request>,
  answer: z.ZodType<Answer>,
): Call<Request, Answer> {
  return { name, request, answer };
}

/** No process with that id is connected to NATS. */
export class Absent extends Unavailable {}

export class Calls {
  private readonly handlers = new Map<string, (request: unknown) => Promise<unknown>>();
  private readonly begun = new Map<string, Uint8Array[]>();

  constructor(
    private readonly nats: Nats,
    ownId: string,
  ) {
    nats.connection.subscribe(nats.subjectOf('member', ownId), {
      callback: (error, message) => {
        if (!error) this.receive(message).catch(() => {});
      },
    });
  }

  /** Until `signal` fires. */
  serve<Request, Answer>(
    call: Call<Request, Answer>,
    signal: AbortSignal,
    handle: (request: Request) => Answer | Promise<Answer>,
  ): void {
    if (signal.aborted) return;
    this.handlers.set(call.name, async (plain) =>
      z.encode(call.answer, await handle(call.request.parse(plain))),
    );
    signal.addEventListener('abort', () => this.handlers.delete(call.name), { once: true });
  }

  /** Throws `Unavailable` if no answer comes, and else what the member has thrown. */
  async ask<Request, Answer>(
    member: string,
    call: Call<Request, Answer>,
    request: Request,
    timeoutMs = USUAL_TIMEOUT_MS,
  ): Promise<Answer> {
    const asked = toJson({ name: call.name, request: z.encode(call.request, request) });
    const text = await this.exchange(member, asked, timeoutMs).catch((error) => {
      const isAbsent = [error, error?.cause].some((each) => each instanceof errors.NoRespondersError);
      throw isAbsent ? new Absent('the member is not connected') : new Unavailable(messageOf(error));
    });
    const { answer, failure } = outcome.parse(parseJson(text));
    if (failure) throw new REFUSALS[failure.kind](failure.message);
    return call.answer.parse(answer);
  }

  private async exchange(member: string, text: string, maxWait: number): Promise<string> {
    const { connection } = this.nats;
    const subject = this.nats.subjectOf('member', member);
    const parts = this.partsOf(text);
    const last = parts.pop();
    for (const { data, headers } of parts) connection.publish(subject, data, { headers });
    const options = { strategy: 'timer', maxWait, ...(last && { headers: last.headers }) } as const;
    const received: Uint8Array[] = [];
    for await (const reply of await connection.requestMany(subject, last?.data, options)) {
      received.push(reply.data);
      if (partsLeftAfter(reply) === 0) return Buffer.concat(received).toString();
    }
    throw new Error('the member does not answer');
  }

  private async receive(message: Msg): Promise<void> {
    const id = message.headers?.get(ID_HEADER) ?? '';
    const parts = [...(this.begun.get(id) ?? []), message.data];
    if (partsLeftAfter(message) > 0) {
      if (parts.length === 1) setTimeout(() => this.begun.delete(id), PARTS_KEPT_MS).unref();
      this.begun.set(id, parts);
      return;
    }
    this.begun.delete(id);
    const answered = await this.answer(Buffer.concat(parts).toString());
    for (const { data, headers } of this.partsOf(toJson(answered))) message.respond(data, { headers });
  }

  private async answer(text: string): Promise<z.infer<typeof outcome>> {
    try {
      const { name, request } = question.parse(parseJson(text));
      const handle = this.handlers.get(name);
      if (!handle) throw new Unavailable(`the member takes no ${name} at the moment`);
      return { answer: await handle(request) };
    } catch (error) {
      const kind = (['refused', 'not-found'] as const).find((each) => error instanceof REFUSALS[each]);
      return { failure: { kind: kind ?? 'unavailable', message: messageOf(error) } };
    }
  }

  private partsOf(text: string): { data: Uint8Array; headers: MsgHdrs }[] {
    const id = uuid();
    return this.nats.split(Buffer.from(text)).map((data, index, all) => {
      const own = headers();
      own.set(ID_HEADER, id);
      own.set(LEFT_HEADER, String(all.length - index - 1));
      return { data, headers: own };
    });
  }
}

const partsLeftAfter = (message: Msg): number => Number(message.headers?.get(LEFT_HEADER) ?? 0);
