import type { JSX } from 'preact';
import type { OpenAlert } from '../../api/alerts.js';
import { change } from '../../api/request.js';
import { FormDialog } from '../../components/dialog.js';
import { type Entered, Field } from '../../components/form.js';
import { exactGlob } from '../../format.js';

function tagOf(line: string): [string, string] {
  const [, name, value] = /^([^=]+)=(.+)$/.exec(line) ?? [];
  if (name === undefined || value === undefined) throw new Error(`Write a tag as name=value, not as ${line}`);
  return [name.trim(), value.trim()];
}

async function silence(entered: Entered): Promise<void> {
  const globs = ['id', 'task', 'topic'].filter(entered).map((name) => [name, entered(name)]);
  const lines = entered('tags')
    .split(/\r?\n/)
    .filter((line) => line.trim());
  const matchers = { ...Object.fromEntries(globs), tags: Object.fromEntries(lines.map(tagOf)) };
  await change('POST', 'alerts/silences', {
    matchers,
    duration: entered('duration'),
    comment: entered('comment'),
  });
}

/** An alert is matched by its id and task, since a topic would leave out the script's own handlers. */
export function SilenceDialog({ alert }: { alert?: OpenAlert }): JSX.Element {
  return (
    <FormDialog title={alert ? `Silence ${alert.id}` : 'New silence'} submit="Silence" onSubmit={silence}>
      <Field name="duration" label="Duration" initial="2h" hint="Such as 30m, 2h or 1d" isRequired />
      <Field name="comment" label="Comment" />
      <p class="muted">
        It covers the alerts that match all that is filled in below. A * stands for any text.
      </p>
      <Field name="id" label="Alert id" initial={alert && exactGlob(alert.id)} />
      <div class="pair">
        <Field name="task" label="Task" initial={alert?.task} />
        <Field name="topic" label="Topic" />
      </div>
      <Field name="tags" label="Tags" hint="One a line, such as host=db-*" isLong />
    </FormDialog>
  );
}
