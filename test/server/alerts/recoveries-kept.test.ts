import { expect, test } from 'vitest';
import { Time } from '../../../pipeline/model/time.js';
import { RECOVERIES_KEPT, Topic } from '../../../server/alerts/topic.js';

test('a topic remembers only its latest recoveries', () => {
  const topic = new Topic('t');
  const state = { message: '', details: '', time: Time.ZERO, duration: 0, level: 'OK' } as const;
  for (let id = 0; id <= 2 * RECOVERIES_KEPT; id++) topic.noteRecovery({ ...state, id: String(id) });
  expect(topic.recovered.size).toBe(RECOVERIES_KEPT);
  expect(topic.stateOf(String(2 * RECOVERIES_KEPT))).toBeDefined();
});
