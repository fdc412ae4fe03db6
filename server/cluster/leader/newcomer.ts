import { once } from 'node:events';
import { connect } from 'node:net';
import { messageOf } from '../../../pipeline/errors.js';
import { parseAddress } from '../../config/checks.js';
import type { Applicant } from '../protocol.js';
import type { LeaderParts } from './parts.js';

const CONNECT_TIMEOUT_MS = 5000;

/** These settings of a member that joins would otherwise show only once it leads. */
export async function warnOfMistakes(
  { name, address, leaseMs }: Applicant,
  parts: LeaderParts,
): Promise<void> {
  const fields = { service: 'cluster', member: name };
  if (leaseMs !== parts.leaseMs)
    parts.log.write('warn', 'a member has another lease than the leader; give all the same', fields);
  try {
    await knockAt(address);
  } catch (error) {
    const hint = 'set its advertise-address in [cluster]';
    parts.log.write('warn', "cannot reach a member's API", {
      ...fields,
      address,
      err: messageOf(error),
      hint,
    });
  }
}

async function knockAt(address: string): Promise<void> {
  const { host, port = 0 } = parseAddress(address) ?? {};
  const socket = connect({ host, port });
  try {
    await once(socket, 'connect', { signal: AbortSignal.timeout(CONNECT_TIMEOUT_MS) });
  } finally {
    socket.on('error', () => {}).destroy();
  }
}
