import type { Session } from 'node:inspector/promises';
import { Unavailable } from '../errors.js';

export type ProfileKind = 'cpu' | 'heap';

/** Ends the profile, and gives it as the JSON of a `.cpuprofile` or `.heapprofile` file. */
export type StopProfile = () => Promise<object>;

/** For the whole process, since V8 has one heap sampler, and each further CPU profile would slow the server more. */
const underWay = new Set<ProfileKind>();

/** The inspector's session lies within the process: no port is opened. */
export async function startProfile(kind: ProfileKind): Promise<StopProfile> {
  const session = new (await import('node:inspector/promises')).Session();
  if (underWay.has(kind)) throw new Unavailable(`a ${kind} profile is being taken already`);
  underWay.add(kind);
  const end = (): void => {
    session.disconnect();
    underWay.delete(kind);
  };
  try {
    session.connect();
    const stop = await (kind === 'cpu' ? sampleCpu(session) : sampleHeap(session));
    return () => stop().finally(end);
  } catch (error) {
    end();
    throw error;
  }
}

async function sampleCpu(session: Session): Promise<StopProfile> {
  await session.post('Profiler.enable');
  await session.post('Profiler.start');
  return async () => (await session.post('Profiler.stop')).profile;
}

async function sampleHeap(session: Session): Promise<StopProfile> {
  await session.post('HeapProfiler.startSampling');
  return async () => (await session.post('HeapProfiler.stopSampling')).profile;
}
