import type { JSX } from 'preact';
import { type Handler, handlers, handlerTest } from '../api/alerts.js';
import { declarations } from '../api/insight.js';
import { ask, change, path, read } from '../api/request.js';
import { DeleteButton, DialogButton, FormDialog, InfoDialog } from '../components/dialog.js';
import { type Entered, Field } from '../components/form.js';
import { Empty, Loaded, Page, Problem } from '../components/layout.js';
import { Pairs, StatusMark } from '../components/marks.js';
import { PagedTable, usePage } from '../components/paged-table.js';
import type { Column } from '../components/table.js';
import { messageOf } from '../format.js';
import { useAction } from '../state/action.js';
import { useLive, useLoaded } from '../state/live.js';
import { shownOptions } from './handler-options.js';

const routeOf = ({ topic, id }: Handler): string => path`alerts/topics/${topic}/handlers/${id}`;

function TestDialog({ handler }: { handler: Handler }): JSX.Element {
  const test = useAction<{ kind: string; status: string; message: string }[]>();
  const send = async (signal: AbortSignal): Promise<NonNullable<typeof test.result>> =>
    (await ask(handlerTest, `${routeOf(handler)}/test`, { method: 'POST', signal })).results;
  return (
    <InfoDialog title={`Test ${handler.id}`}>
      <p>This really sends one INFO event with the id farad-test, so it may page someone.</p>
      <p>
        <button type="button" class="primary" aria-busy={test.isBusy} onClick={() => test.run(send)}>
          Send a test event
        </button>
      </p>
      <Problem error={test.error} />
      <div role="status">
        {test.result?.map(({ kind, status, message }, index) => (
          <p key={index} class="row">
            <StatusMark status={status} /> {kind}
            {message && `: ${message}`}
          </p>
        ))}
      </div>
    </InfoDialog>
  );
}

function optionsOf(text: string): unknown {
  try {
    return JSON.parse(text || '{}');
  } catch (error) {
    throw new Error(`The options are not JSON: ${messageOf(error)}`);
  }
}

async function addHandler(entered: Entered): Promise<void> {
  const body = {
    id: entered('id'),
    kind: entered('kind'),
    match: entered('match'),
    options: optionsOf(entered('options')),
  };
  await change('POST', path`alerts/topics/${entered('topic')}/handlers`, body);
}

function NewHandlerDialog(): JSX.Element {
  const { data } = useLoaded((signal) => read(declarations, 'declarations', signal));
  const kinds = data?.handlers.map(({ name }) => name.toLowerCase());
  return (
    <FormDialog title="New handler" submit="Add" onSubmit={addHandler}>
      <Field name="id" label="Id" isRequired />
      <Field name="topic" label="Topic" hint="As a script names it in .topic('..')" isRequired />
      <Field name="kind" label="Kind" initial="post" suggestions={kinds} isRequired />
      <Field name="options" label="Options" hint='JSON, such as {"url": "http://localhost:8080"}' isLong />
      <Field name="match" label="Match" hint="Optional, such as changed()" />
    </FormDialog>
  );
}

const COLUMNS: Column<Handler>[] = [
  { title: 'Handler', cell: ({ id }) => <strong>{id}</strong> },
  { title: 'Topic', cell: ({ topic }) => topic },
  { title: 'Kind', cell: ({ kind }) => kind },
  { title: 'Options', cell: ({ options }) => <Pairs pairs={shownOptions(options ?? [])} /> },
  {
    title: 'Match',
    cell: ({ match }) => (match ? <code>{match}</code> : <span class="muted">every event</span>),
  },
  {
    title: 'Actions',
    kind: 'actions',
    cell: (handler) => (
      <div class="actions">
        <DialogButton label="Test">
          <TestDialog handler={handler} />
        </DialogButton>
        <DeleteButton
          what={`the handler ${handler.id}`}
          route={routeOf(handler)}
          effect="It will hear of no new events. Those that wait for it still go out."
        />
      </div>
    ),
  },
];

export function HandlersPage(): JSX.Element {
  const page = usePage();
  const live = useLive((signal) => read(handlers, 'alerts/handlers', signal, page), page);
  return (
    <Page
      title="Handlers"
      note={
        <p>
          Where each topic's events go. Their queues, and those of scripts' own handlers, are under{' '}
          <a href="#/deliveries">deliveries</a>.
        </p>
      }
      actions={
        <DialogButton label="New handler" look="primary">
          <NewHandlerDialog />
        </DialogButton>
      }
    >
      <Loaded live={live}>
        {(data) => (
          <PagedTable
            rows={data.handlers}
            columns={COLUMNS}
            keyOf={routeOf}
            empty={
              <Empty title="No topic has a handler">
                A handler sends a topic's alerts to a pager, a chat or a webhook.
              </Empty>
            }
          />
        )}
      </Loaded>
    </Page>
  );
}
