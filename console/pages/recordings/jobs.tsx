import type { JSX } from 'preact';
import type { Job } from '../../api/recordings.js';
import { StatusMark } from '../../components/marks.js';

export const JOB_TABS = { recordings: 'Recordings', replays: 'Replays' };

export function JobStatus({ job: { status, progress } }: { job: Job }): JSX.Element {
  return (
    <>
      <StatusMark status={status} />
      {status === 'running' && <small>{Math.round(progress * 100)}%</small>}
    </>
  );
}
