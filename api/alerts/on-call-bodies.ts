// Silences and quiet hours, as requests give them and as answers show them.
import { z } from 'zod';
import type { Time } from '../../pipeline/model/time.js';
import { Zone } from '../../pipeline/model/zone.js';
import { objectAsMap } from '../../pipeline/schemas.js';
import {
  type Matchers,
  type QuietHours,
  type Silence,
  silenceStatus,
} from '../../server/alerts/on-call/mutes.js';
import { areInForce, MINUTES_PER_DAY } from '../../server/alerts/on-call/quiet-hours.js';
import { Refused } from '../../server/errors.js';
import { link, omissible, positiveDuration, rfc3339, V1 } from '../common.js';

const DAYS = ['sun', 'mon', 'tue', 'wed', 'thu', 'fri', 'sat'] as const;

const glob = z.string().min(1, 'must not be empty').max(4096);

// Unknown keys are refused throughout: a misspelt one would silence more than was meant.
const matchers = z
  .strictObject({
    topic: glob.optional(),
    id: glob.optional(),
    task: glob.optional(),
    tags: objectAsMap(glob).optional(),
  })
  .refine(
    ({ topic, id, task, tags }) => topic ?? id ?? task ?? tags?.size,
    'needs a topic, id, task or tag; {"id": "*"} matches all',
  )
  .transform(({ tags = [], ...globs }): Matchers => ({ ...globs, tags: [...tags] }));

/** Answers have these, so a body that was read and is sent back has them too. */
const readOnly = { link: z.unknown().optional(), status: z.unknown().optional() };

const common = { id: omissible(z.string()), matchers, comment: z.string().default(''), ...readOnly };

export const silenceBody = z.strictObject({
  ...common,
  start: omissible(rfc3339),
  end: omissible(rfc3339),
  duration: omissible(positiveDuration),
});

export function toSilence(body: z.infer<typeof silenceBody>, id: string, now: Time): Silence {
  const { matchers, comment, start = now, duration } = body;
  const end = duration === undefined ? body.end : start.plus(duration);
  if (!end || (body.end && duration !== undefined))
    throw new Refused('a silence needs either an end or a duration');
  if (!end.isAfter(start) || !end.isAfter(now))
    throw new Refused('a silence must end after its start, and in the future');
  return { id, matchers, comment, start, end };
}

const timeOfDay = z
  .string()
  .regex(/^([01]?\d|2[0-3]):[0-5]\d$|^24:00$/, 'expected a time of day such as "22:00"')
  .transform((text) => (Number(text.slice(0, -3)) * 60 + Number(text.slice(-2))) % MINUTES_PER_DAY);

export const quietHoursBody = z.strictObject({
  ...common,
  zone: z.string().refine((name) => Zone.named(name), 'expected an IANA time zone such as "Europe/Berlin"'),
  days: z
    .array(z.enum(DAYS))
    .min(1)
    .default([...DAYS]),
  from: timeOfDay,
  to: timeOfDay,
});

export function toQuietHours(body: z.infer<typeof quietHoursBody>, id: string): QuietHours {
  const { matchers, comment, zone, days, from, to } = body;
  return { id, matchers, comment, zone, from, to, days: days.map((day) => DAYS.indexOf(day)) };
}

const matchersJson = ({ tags, ...globs }: Matchers): unknown => ({
  ...globs,
  tags: tags.length > 0 ? new Map(tags) : undefined,
});

export function silenceJson(silence: Silence, now: Time): unknown {
  const self = link(`${V1}/alerts/silences/${silence.id}`);
  return {
    link: self,
    ...silence,
    matchers: matchersJson(silence.matchers),
    status: silenceStatus(silence, now),
  };
}

export function quietHoursJson(rule: QuietHours, now: Time): unknown {
  const clockTime = (minutes: number): string => new Date(minutes * 60_000).toISOString().slice(11, 16);
  return {
    link: link(`${V1}/alerts/quiet-hours/${rule.id}`),
    ...rule,
    matchers: matchersJson(rule.matchers),
    days: rule.days.map((day) => DAYS[day]),
    from: clockTime(rule.from),
    to: clockTime(rule.to),
    status: areInForce(rule, now) ? 'active' : 'pending',
  };
}
