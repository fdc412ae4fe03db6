import type { ComponentChildren, JSX } from 'preact';
import { type Mute, type QuietRule, quietHours, type Silence, silences } from '../../api/alerts.js';
import { path, read } from '../../api/request.js';
import { DeleteButton, DialogButton } from '../../components/dialog.js';
import { Empty, Loaded, Page, Section } from '../../components/layout.js';
import { Moment, Pairs, StatusMark } from '../../components/marks.js';
import { PagedTable } from '../../components/paged-table.js';
import { type Column, Table } from '../../components/table.js';
import { useLive } from '../../state/live.js';
import { SilenceDialog } from './silence-dialog.js';
import { ALERT_TABS } from './tabs.js';

function Matchers({ matchers: { tags = new Map(), ...globs }, comment }: Mute): JSX.Element {
  const ofTags = [...tags].map(([name, glob]) => [`tag ${name}`, glob] as const);
  return (
    <>
      <Pairs pairs={[...Object.entries(globs), ...ofTags]} />
      <p class="message">{comment}</p>
    </>
  );
}

function columnsOf<Row extends Mute>(
  list: string,
  what: string,
  when: (row: Row) => ComponentChildren,
): Column<Row>[] {
  return [
    { title: 'Status', kind: 'narrow', cell: ({ status }) => <StatusMark status={status} /> },
    { title: 'Covers', kind: 'main', cell: (row) => <Matchers {...row} /> },
    { title: 'When', kind: 'narrow', cell: when },
    {
      title: 'Actions',
      kind: 'actions',
      cell: ({ id }) => (
        <DeleteButton
          what={what}
          route={path`alerts/${list}/${id}`}
          effect="Open problems that nothing else covers are announced at once, unless they are acknowledged."
        />
      ),
    },
  ];
}

export function SilencesPage(): JSX.Element {
  const live = useLive((signal) =>
    Promise.all([read(silences, 'alerts/silences', signal), read(quietHours, 'alerts/quiet-hours', signal)]),
  );
  const add = (
    <DialogButton label="New silence" look="primary">
      <SilenceDialog />
    </DialogButton>
  );
  return (
    <Page title="Alerts" tabs={ALERT_TABS} actions={add}>
      <Loaded live={live}>
        {([once, { 'quiet-hours': recurring }]) => (
          <>
            <PagedTable
              isWhole
              rows={once.silences.toSorted((a, b) => Date.parse(b.end) - Date.parse(a.end))}
              keyOf={({ id }) => id}
              empty={
                <Empty title="No silences">A silence keeps alerts from their handlers for a while.</Empty>
              }
              columns={columnsOf<Silence>('silences', 'this silence', ({ start, end }) => (
                <>
                  until <Moment time={end} />
                  <small>
                    from <Moment time={start} />
                  </small>
                </>
              ))}
            />
            {recurring.length > 0 && (
              <Section title="Quiet hours">
                <Table
                  rows={recurring}
                  keyOf={({ id }) => id}
                  columns={columnsOf<QuietRule>(
                    'quiet-hours',
                    'these quiet hours',
                    ({ from, to, zone, days }) => (
                      <>
                        {from}–{to} {zone}
                        <small>{days.join(', ')}</small>
                      </>
                    ),
                  )}
                />
              </Section>
            )}
          </>
        )}
      </Loaded>
    </Page>
  );
}
