import { v4 as uuid } from 'uuid';
import type { Level } from '../../pipeline/alert/level.js';
import { messageOf } from '../../pipeline/errors.js';
import { Fields } from '../../pipeline/model/fields.js';
import { Tags } from '../../pipeline/model/tags.js';
import type { Time } from '../../pipeline/model/time.js';
import type { TopicHandlerSpec } from '../../store/alert-tables.js';
import type { OutgoingEvent } from '../handlers/define.js';
import { parseOptions } from '../handlers/json-options.js';
import { handlers } from '../handlers/list.js';
import type { Sender } from '../handlers/sender.js';

const TEST_ID = 'farad-test';

export interface TestResult {
  readonly kind: string;
  readonly status: 'delivered' | 'failed' | 'disabled' | 'skipped';
  readonly message: string;
}

export interface TestEvent {
  readonly level: Level;
  readonly message: string;
  readonly time: Time;
}

/** Tries each of a topic handler's actions once. No topic, history or outbox hears of it. */
export function testHandler(sender: Sender, spec: TopicHandlerSpec, given: TestEvent): Promise<TestResult[]> {
  const event: OutgoingEvent = {
    ...given,
    ...{ id: TEST_ID, name: TEST_ID, taskName: TEST_ID, details: '', category: '', group: '' },
    ...{ tags: Tags.NONE, fields: Fields.NONE, data: [], duration: 0, recoverable: true },
    key: uuid(),
    topic: spec.topic,
    previousLevel: given.level === 'OK' ? 'INFO' : 'OK',
  };
  return Promise.all(spec.actions.map((action) => testAction(sender, action, event)));
}

async function testAction(
  sender: Sender,
  { kind, options }: TopicHandlerSpec['actions'][number],
  event: OutgoingEvent,
): Promise<TestResult> {
  const handler = handlers.find((each) => each.kind === kind);
  if (!handler)
    return { kind, status: 'skipped', message: 'it leads to another topic; test the handlers there' };
  try {
    const isSent = await sender.send(handler, parseOptions(handler, options ?? {}), event);
    if (isSent) return { kind, status: 'delivered', message: '' };
    return { kind, status: 'disabled', message: `the ${kind} service is not enabled` };
  } catch (error) {
    return { kind, status: 'failed', message: messageOf(error) };
  }
}
