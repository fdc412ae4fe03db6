import type { JSX } from 'preact';
import { replayList } from '../../api/recordings.js';
import { path, read } from '../../api/request.js';
import { DeleteButton } from '../../components/dialog.js';
import { Empty, Loaded, Page } from '../../components/layout.js';
import { Moment, TaskLink } from '../../components/marks.js';
import { PagedTable, usePage } from '../../components/paged-table.js';
import { formatCount } from '../../format.js';
import { hrefOf } from '../../state/address.js';
import { useLive } from '../../state/live.js';
import { JOB_TABS, JobStatus } from './jobs.js';

export function ReplaysPage(): JSX.Element {
  const page = usePage();
  const live = useLive((signal) => read(replayList, 'replays', signal, page), page);
  return (
    <Page title="Recordings" tabs={JOB_TABS}>
      <Loaded live={live}>
        {({ replays }) => (
          <PagedTable
            rows={replays}
            keyOf={({ id }) => id}
            empty={<Empty title="No replays">Start one from a finished recording.</Empty>}
            columns={[
              { title: 'Status', kind: 'narrow', cell: (job) => <JobStatus job={job} /> },
              {
                title: 'Replay',
                kind: 'main',
                cell: (replay) => (
                  <div class="row">
                    <a href={hrefOf(['replays', replay.id])}>
                      {replay.recording ? `Replay of ${replay.recording}` : replay.id}
                    </a>
                    <span class="badge">{replay['dry-run'] ? 'Dry run' : 'Real outputs'}</span>
                  </div>
                ),
              },
              { title: 'Task', cell: ({ task }) => <TaskLink id={task} /> },
              { title: 'Made', kind: 'narrow', cell: ({ date }) => <Moment time={date} /> },
              { title: 'Events', kind: 'number', cell: (replay) => formatCount(replay['alerts-total'] ?? 0) },
              {
                title: 'Actions',
                kind: 'actions',
                cell: ({ id }) => (
                  <DeleteButton
                    what="this replay"
                    route={path`replays/${id}`}
                    effect="It stops, and its results are lost. The recording stays."
                  />
                ),
              },
            ]}
          />
        )}
      </Loaded>
    </Page>
  );
}
