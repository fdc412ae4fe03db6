import type { JSX } from 'preact';
import { type Measurement, schema, unreadWrites } from '../api/insight.js';
import { read } from '../api/request.js';
import { FirstSteps } from '../components/first-steps.js';
import { Empty, Loaded, Page, Section } from '../components/layout.js';
import { PagedTable } from '../components/paged-table.js';
import { Search } from '../components/search.js';
import type { Column } from '../components/table.js';
import { formatCount } from '../format.js';
import { hrefOf, useParameter } from '../state/address.js';
import { useLive, useLoaded } from '../state/live.js';

const MEASUREMENT_COLUMNS: Column<Measurement>[] = [
  { title: 'Measurement', cell: ({ name }) => <strong>{name}</strong> },
  { title: 'Database', cell: ({ db, rp }) => `${db}.${rp}` },
  { title: 'Tags', cell: ({ tags }) => tags.map(({ key }) => key).join(', ') || '–' },
  { title: 'Fields', cell: ({ fields }) => fields.map(({ name }) => name).join(', ') },
  { title: 'Series', kind: 'number', cell: ({ series }) => formatCount(series) },
  {
    title: 'Actions',
    kind: 'actions',
    cell: ({ db, rp, name }) => (
      <a class="button" href={hrefOf(['new-task'], { db, rp, measurement: name })}>
        New task
      </a>
    ),
  },
];

/** Listing the series walks over all of them, so it is done anew only when `version` changes. */
function Measurements({ version }: { version: unknown }): JSX.Element {
  const live = useLoaded((signal) => read(schema, 'schema', signal), version);
  const search = useParameter('search');
  return (
    <Section
      title="Measurements"
      note="Written in the last 10 to 20 minutes."
      actions={<Search name="search" label="Filter by name" />}
    >
      <Loaded live={live}>
        {({ measurements }) => (
          <PagedTable
            isWhole
            rows={measurements.filter(({ name }) => name.includes(search))}
            columns={MEASUREMENT_COLUMNS}
            empty={<Empty title="No measurements" />}
          />
        )}
      </Loaded>
    </Section>
  );
}

export function DataPage(): JSX.Element {
  const live = useLive((signal) => read(unreadWrites, 'doctor', signal));
  return (
    <Page
      title="Data"
      note={live.data && `Points written since the server started: ${formatCount(live.data.points)}`}
    >
      <Loaded live={live}>
        {({ points, unread }) =>
          points === 0 ? (
            <FirstSteps hasPoints={false} />
          ) : (
            <>
              <Section title="Writes that no task reads">
                <PagedTable
                  isWhole
                  parameter="unread"
                  rows={unread}
                  empty={<Empty title="Every point has reached a task" />}
                  columns={[
                    { title: 'Measurement', cell: ({ measurement }) => <strong>{measurement}</strong> },
                    { title: 'Database', cell: ({ db, rp }) => `${db}.${rp}` },
                    { title: 'Hint', kind: 'main', cell: ({ hint }) => hint },
                    { title: 'Points', kind: 'number', cell: (row) => formatCount(row.points) },
                  ]}
                />
              </Section>
              <Measurements version={unread.length} />
            </>
          )
        }
      </Loaded>
    </Page>
  );
}
