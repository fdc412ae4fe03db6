import type { JSX } from 'preact';
import * as z from 'zod/mini';
import { alertDetails, type OpenAlert } from '../../api/alerts.js';
import { change, mapOf, path, read } from '../../api/request.js';
import { DialogButton, FormDialog, InfoDialog } from '../../components/dialog.js';
import { Field } from '../../components/form.js';
import { Facts, Loaded } from '../../components/layout.js';
import { LevelMark, Moment, Pairs, TaskLink } from '../../components/marks.js';
import { formatTime } from '../../format.js';
import { hrefOf } from '../../state/address.js';
import { useLoaded } from '../../state/live.js';
import { Outcome } from './outcome.js';

const ESCAPES = new Map(
  Object.entries({ '&#34;': '"', '&#39;': "'", '&#43;': '+', '&lt;': '<', '&gt;': '>', '&amp;': '&' }),
);

/** Details are HTML, by default around JSON. Their escapes are undone for reading; they stay text. */
function readable(details: string): string {
  return details.replace(/&#?\w+;/g, (entity) => ESCAPES.get(entity) ?? entity);
}

const defaultDetails = z.object({ Fields: mapOf(z.unknown()) });

function jsonIn(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Of the default details, only the fields say something that the dialog does not. */
function Details({ text }: { text: string }): JSX.Element {
  const fields = defaultDetails.safeParse(jsonIn(text)).data?.Fields;
  if (!fields) return <pre>{text}</pre>;
  return (
    <>
      <Facts facts={[['Fields', <Pairs pairs={fields} isWhole />]]} />
      <details>
        <summary>Details as JSON</summary>
        <pre>{text}</pre>
      </details>
    </>
  );
}

export function AlertDialog({ alert }: { alert: OpenAlert }): JSX.Element {
  const { id, topic, acknowledged } = alert;
  const live = useLoaded((signal) => read(alertDetails, path`alerts/topics/${topic}/events/${id}`, signal));
  return (
    <InfoDialog title={id}>
      <p class="text">{alert.message}</p>
      <Pairs pairs={alert.tags} isWhole />
      <Facts
        facts={[
          ['Level', <LevelMark level={alert.level} />],
          ['Since', <Moment time={alert.since} />],
          ['Task', <TaskLink id={alert.task} />],
          ['Topic', topic],
          ['Delivery', <Outcome {...alert} />],
          ['Acknowledged', acknowledged ? `${formatTime(acknowledged.time)} ${acknowledged.comment}` : 'no'],
        ]}
      />
      <Loaded live={live}>
        {({ state }) => state.details && <Details text={readable(state.details)} />}
      </Loaded>
      <a href={hrefOf(['history'], { id, topic })}>Its history</a>
    </InfoDialog>
  );
}

export function AcknowledgeButton({ alert: { topic, id, acknowledged } }: { alert: OpenAlert }): JSX.Element {
  const route = path`alerts/topics/${topic}/acknowledgements/${id}`;
  if (acknowledged) {
    return (
      <DialogButton label="Take back">
        <FormDialog
          title={`Take back the acknowledgement of ${id}?`}
          submit="Take back"
          onSubmit={() => change('DELETE', route)}
        >
          <p>Its repeats will reach the handlers again.</p>
        </FormDialog>
      </DialogButton>
    );
  }
  return (
    <DialogButton label="Acknowledge">
      <FormDialog
        title={`Acknowledge ${id}`}
        submit="Acknowledge"
        onSubmit={(entered) => change('PUT', route, { comment: entered('comment') })}
      >
        <p class="muted">Holds back its repeats in the topic {topic} until its level changes.</p>
        <Field name="comment" label="Comment" />
      </FormDialog>
    </DialogButton>
  );
}
