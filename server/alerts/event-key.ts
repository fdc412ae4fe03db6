import { parse, v5 as uuidFrom } from 'uuid';
import type { AlertEvent } from '../../pipeline/alert/event.js';

const NAMESPACE = parse('6f1d3c52-8a0e-4b7c-9d35-fa7ad0a1e275');

/** It follows from the event alone, so the same points give the same key, in every topic and after a restart. */
export function eventKey({ taskName, id, group, time, level, message }: AlertEvent): string {
  return uuidFrom(Buffer.from(JSON.stringify([taskName, id, group, time, level, message])), NAMESPACE);
}
