// One passing consumer of a stream. It lives on a single server, so it is given up at the first doubt.
import { setTimeout as sleep } from 'node:timers/promises';
import {
  AckPolicy,
  type ConsumerInfo,
  type ConsumerMessages,
  DeliverPolicy,
  type JsMsg,
} from '@nats-io/jetstream';
import { nanos } from '@nats-io/transport-node';
import type { Time } from '../../pipeline/model/time.js';
import type { Nats } from './connection.js';

const FETCH = { max_messages: 512, expires: 1000 };
/** The client would wait for ever for a fetch that a new connection has cut off. */
const LONGEST_FETCH_MS = 1500;
const ABANDONED_AFTER_MS = 60_000;
/** NATS may place a consumer on a server that has just died, and then never answers. So more are asked for. */
const TRIES_AT_MS = [0, 300, 600, 900, 1200];

/** Ends when a message is lost on the way, or none comes for a second. */
export async function* consume(
  nats: Nats,
  stream: string,
  from: number | Time,
  hasBodies: boolean,
  signal: AbortSignal,
): AsyncGenerator<JsMsg> {
  const info = await firstOfSeveral(() =>
    nats.manager.consumers.add(stream, {
      ...(typeof from === 'number'
        ? { deliver_policy: DeliverPolicy.StartSequence, opt_start_seq: from + 1 }
        : { deliver_policy: DeliverPolicy.StartTime, opt_start_time: from.toString() }),
      ack_policy: AckPolicy.None,
      headers_only: !hasBodies,
      mem_storage: true,
      num_replicas: 1,
      inactive_threshold: nanos(ABANDONED_AFTER_MS),
    }),
  );
  const consumer = nats.js.consumers.getConsumerFromInfo(info);
  try {
    for (let count = 0, before = -1; count > before && !signal.aborted; ) {
      before = count;
      for await (const message of whileFlowing(await consumer.fetch(FETCH))) {
        if (message.info.deliverySequence !== ++count) return;
        yield message;
      }
    }
  } finally {
    nats.manager.consumers.delete(stream, info.name).catch(() => {});
  }
}

async function firstOfSeveral(add: () => Promise<ConsumerInfo>): Promise<ConsumerInfo> {
  const done = new AbortController();
  const tries = TRIES_AT_MS.map((ms) =>
    ms === 0 ? add() : sleep(ms, undefined, { signal: done.signal }).then(add),
  );
  return Promise.any(tries).finally(() => done.abort());
}

/** The time that the reader takes for a message does not count. */
async function* whileFlowing(messages: ConsumerMessages): AsyncGenerator<JsMsg> {
  let isWaiting = true;
  const watchdog = setTimeout(
    () => isWaiting && messages.stop(new Error('the consumer is silent')),
    LONGEST_FETCH_MS,
  );
  try {
    for await (const message of messages) {
      isWaiting = false;
      yield message;
      isWaiting = true;
      watchdog.refresh();
    }
  } finally {
    clearTimeout(watchdog);
    messages.stop();
  }
}
