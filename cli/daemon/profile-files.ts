import { open } from 'node:fs/promises';
import { messageOf } from '../../pipeline/errors.js';
import { type ProfileKind, startProfile } from '../../server/operations/profiles.js';

export interface ProfileFlags {
  readonly cpuprofile?: string;
  readonly memprofile?: string;
}

/** Runs `work` under the profiles that the flags ask for, and writes them when it ends, well or badly. */
export function withProfiles(flags: ProfileFlags, work: () => Promise<void>): Promise<void> {
  return profiled('heap', flags.memprofile, () => profiled('cpu', flags.cpuprofile, work));
}

async function profiled(
  kind: ProfileKind,
  path: string | undefined,
  work: () => Promise<void>,
): Promise<void> {
  if (!path) return work();
  // Opened first, so that a bad path shows now rather than after the run.
  const file = await open(path, 'w', 0o600).catch((error: unknown) => {
    throw new Error(`cannot write the ${kind} profile: ${messageOf(error)}`);
  });
  const stop = await startProfile(kind);
  try {
    await work();
  } finally {
    await file.writeFile(JSON.stringify(await stop()));
    await file.close();
  }
}
