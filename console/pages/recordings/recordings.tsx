import type { JSX } from 'preact';
import { type Recording, recordingList } from '../../api/recordings.js';
import { path, read } from '../../api/request.js';
import { DeleteButton, DialogButton } from '../../components/dialog.js';
import { Empty, Loaded, Page } from '../../components/layout.js';
import { Moment } from '../../components/marks.js';
import { PagedTable, usePage } from '../../components/paged-table.js';
import type { Column } from '../../components/table.js';
import { formatBytes } from '../../format.js';
import { useLive } from '../../state/live.js';
import { RecordDialog, ReplayDialog } from './dialogs.js';
import { JOB_TABS, JobStatus } from './jobs.js';

const COLUMNS: Column<Recording>[] = [
  { title: 'Status', kind: 'narrow', cell: (job) => <JobStatus job={job} /> },
  {
    title: 'Recording',
    kind: 'main',
    cell: ({ id, error }) => (
      <>
        <strong>{id}</strong>
        <p class="message">{error}</p>
      </>
    ),
  },
  { title: 'Type', kind: 'narrow', cell: ({ type }) => type },
  { title: 'Made', kind: 'narrow', cell: ({ date }) => <Moment time={date} /> },
  { title: 'Size', kind: 'number', cell: ({ size }) => formatBytes(size) },
  {
    title: 'Actions',
    kind: 'actions',
    cell: (recording) => (
      <div class="actions">
        {recording.status === 'finished' && (
          <DialogButton label="Replay">
            <ReplayDialog recording={recording} />
          </DialogButton>
        )}
        <DeleteButton
          what={`the recording ${recording.id}`}
          route={path`recordings/${recording.id}`}
          effect="Its file is removed for good."
        />
      </div>
    ),
  },
];

export function RecordingsPage(): JSX.Element {
  const page = usePage();
  const live = useLive((signal) => read(recordingList, 'recordings', signal, page), page);
  const add = (
    <DialogButton label="New recording" look="primary">
      <RecordDialog />
    </DialogButton>
  );
  const empty = (
    <Empty title="No recordings">Record an incident once, and replay it through any task later.</Empty>
  );
  return (
    <Page title="Recordings" tabs={JOB_TABS} actions={add}>
      <Loaded live={live}>
        {({ recordings }) => (
          <PagedTable rows={recordings} columns={COLUMNS} keyOf={({ id }) => id} empty={empty} />
        )}
      </Loaded>
    </Page>
  );
}
