import { messageOf } from '../../../pipeline/errors.js';
import { connectToMember } from '../connect-to-member.js';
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
    // Only whether the port answers is of interest, so there is no handshake.
    const socket = await connectToMember({ address, certificate: '' }, CONNECT_TIMEOUT_MS);
    socket.on('error', () => {}).destroy();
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
