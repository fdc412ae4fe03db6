import type { JSX } from 'preact';
import type { Recording } from '../../api/recordings.js';
import { create, read } from '../../api/request.js';
import { taskIds } from '../../api/tasks.js';
import { FormDialog } from '../../components/dialog.js';
import { Choice, type Entered, Field, Tick } from '../../components/form.js';
import { goTo } from '../../state/address.js';
import { useLoaded } from '../../state/live.js';

function TaskField({ hint, isRequired = false }: { hint?: string; isRequired?: boolean }): JSX.Element {
  const { data } = useLoaded((signal) => read(taskIds, 'tasks', signal, { fields: 'id', limit: 2000 }));
  return (
    <Field
      name="task"
      label="Task"
      hint={hint}
      isRequired={isRequired}
      suggestions={data?.tasks.map(({ id }) => id)}
    />
  );
}

async function record(entered: Entered): Promise<void> {
  const span = Number(entered('minutes')) * 60_000;
  if (!(span > 0)) throw new Error('The minutes must be a number above 0.');
  const common = { id: entered('id'), task: entered('task') };
  if (entered('type') === 'stream')
    await create('recordings/stream', { ...common, stop: new Date(Date.now() + span) });
  else await create('recordings/batch', { ...common, start: new Date(Date.now() - span) });
}

export function RecordDialog(): JSX.Element {
  return (
    <FormDialog title="New recording" submit="Record" onSubmit={record}>
      <Field name="id" label="Id" isRequired />
      <Choice
        name="type"
        label="What"
        options={{ stream: 'The points written from now on', batch: "A batch task's queries, up to now" }}
      />
      <TaskField hint="Leave it empty to record all points." />
      <Field name="minutes" label="Minutes" initial="10" isRequired />
    </FormDialog>
  );
}

export function ReplayDialog({ recording }: { recording: Recording }): JSX.Element {
  const replay = async (entered: Entered): Promise<void> => {
    const options = { 'recording-time': Boolean(entered('times')), 'dry-run': !entered('real') };
    goTo('replays', await create('replays', { recording: recording.id, task: entered('task'), ...options }));
  };
  return (
    <FormDialog title={`Replay ${recording.id}`} submit="Replay" onSubmit={replay}>
      <p class="muted">
        Runs the recording through a copy of a task. It is a dry run, unless you say otherwise.
      </p>
      <TaskField isRequired />
      <Tick name="times" label="Keep the recorded times" isOn />
      <Tick name="real" label="Really page people and write the outputs" />
    </FormDialog>
  );
}
