import type { JSX } from 'preact';
import { failedDeliveries, queues } from '../../api/alerts.js';
import { change, path, read } from '../../api/request.js';
import { DeleteButton, DialogButton, FormDialog } from '../../components/dialog.js';
import { Empty, Loaded, Page, Section } from '../../components/layout.js';
import { LevelMark, Mark, Moment } from '../../components/marks.js';
import { PagedTable, usePage } from '../../components/paged-table.js';
import { formatCount, formatTime } from '../../format.js';
import { useLive } from '../../state/live.js';
import { ALERT_TABS } from './tabs.js';

const HANDLER_COLUMN = {
  title: 'Handler',
  cell: ({ handler, topic }: { handler: string; topic: string }): JSX.Element => (
    <>
      <strong>{handler}</strong>
      <small>{topic}</small>
    </>
  ),
};

function Queues(): JSX.Element {
  const live = useLive((signal) => read(queues, 'alerts/queues', signal));
  return (
    <Loaded live={live}>
      {(data) => (
        <PagedTable
          isWhole
          parameter="queues"
          rows={data.queues.toSorted((a, b) => b.queued - a.queued || b.failed - a.failed)}
          empty={<Empty title="No handlers" />}
          columns={[
            HANDLER_COLUMN,
            {
              title: 'Last error',
              kind: 'main',
              cell: ({ 'last-error': error }) =>
                error && (
                  <>
                    <Mark tone="WARNING">{formatTime(error.time)}</Mark>
                    <p class="message">{error.message}</p>
                  </>
                ),
            },
            { title: 'Waiting', kind: 'number', cell: ({ queued }) => formatCount(queued) },
            { title: 'Delivered', kind: 'number', cell: ({ delivered }) => formatCount(delivered) },
            { title: 'Retries', kind: 'number', cell: ({ retries }) => formatCount(retries) },
            { title: 'Failed', kind: 'number', cell: ({ failed }) => formatCount(failed) },
          ]}
        />
      )}
    </Loaded>
  );
}

function FailureActions({ id, handler }: { id: string; handler: string }): JSX.Element {
  const route = path`alerts/failed-deliveries/${id}`;
  return (
    <div class="actions">
      <DialogButton label="Send again">
        <FormDialog
          title={`Send this to ${handler} again?`}
          submit="Send"
          onSubmit={() => change('POST', `${route}/resend`)}
        >
          <p>If the alert's level has changed since, the present level follows.</p>
        </FormDialog>
      </DialogButton>
      <DeleteButton
        verb="Discard"
        what="this delivery"
        route={route}
        effect="It can then not be sent again."
      />
    </div>
  );
}

function Failures(): JSX.Element {
  const page = usePage();
  const live = useLive((signal) => read(failedDeliveries, 'alerts/failed-deliveries', signal, page), page);
  return (
    <Loaded live={live}>
      {(data) => (
        <PagedTable
          rows={data['failed-deliveries']}
          keyOf={({ id }) => id}
          empty={<Empty title="No delivery has been given up" />}
          columns={[
            { title: 'Level', kind: 'narrow', cell: ({ event }) => <LevelMark level={event.level} /> },
            {
              title: 'Alert',
              kind: 'main',
              cell: ({ event, reason }) => (
                <>
                  <strong>{event.id}</strong>
                  <p class="message">{reason}</p>
                </>
              ),
            },
            HANDLER_COLUMN,
            { title: 'Given up', kind: 'narrow', cell: (row) => <Moment time={row['failed-at']} /> },
            { title: 'Actions', kind: 'actions', cell: (row) => <FailureActions {...row} /> },
          ]}
        />
      )}
    </Loaded>
  );
}

export function DeliveriesPage(): JSX.Element {
  return (
    <Page title="Alerts" tabs={ALERT_TABS}>
      <Section title="Failed deliveries">
        <Failures />
      </Section>
      <Section title="Queues" note="Counted since the server started.">
        <Queues />
      </Section>
    </Page>
  );
}
