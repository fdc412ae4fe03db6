import type { JSX } from 'preact';
import { replay } from '../../api/recordings.js';
import { path, read } from '../../api/request.js';
import { EVENT_COLUMNS } from '../../components/events.js';
import { Empty, Facts, Loaded, Page, Problem } from '../../components/layout.js';
import { Moment, TaskLink } from '../../components/marks.js';
import { PagedTable } from '../../components/paged-table.js';
import { formatCount } from '../../format.js';
import { useLive } from '../../state/live.js';
import { JobStatus } from './jobs.js';

export function ReplayPage({ id }: { id: string }): JSX.Element {
  const live = useLive((signal) => read(replay, path`replays/${id}`, signal));
  return (
    <Page title={`Replay of ${live.data?.recording || id}`} note={<a href="#/replays">All replays</a>}>
      <Loaded live={live}>
        {({ alerts = [], 'alerts-total': total = 0, ...job }) => (
          <>
            <div class="card padded">
              <Facts
                facts={[
                  ['Status', <JobStatus job={job} />],
                  ['Task', <TaskLink id={job.task} />],
                  ['Made', <Moment time={job.date} />],
                  ['Outputs', job['dry-run'] ? 'Dry run: nothing is sent' : 'Real'],
                  [
                    'Events',
                    `${formatCount(total)}${total > alerts.length ? `, of which ${formatCount(alerts.length)} are kept` : ''}`,
                  ],
                ]}
              />
            </div>
            <Problem error={job.error} />
            <PagedTable
              isWhole
              rows={alerts}
              columns={EVENT_COLUMNS}
              empty={<Empty title={job.status === 'running' ? 'Replaying…' : 'The task raised no alert'} />}
            />
          </>
        )}
      </Loaded>
    </Page>
  );
}
