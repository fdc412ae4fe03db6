import { createHash } from 'node:crypto';

/** A name as one token of a subject: as it is if NATS takes it, and else `=` and a digest. */
export function tokenOf(name: string): string {
  return /^[-\w]{1,100}$/.test(name) ? name : `=${createHash('sha256').update(name).digest('base64url')}`;
}
