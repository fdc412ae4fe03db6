import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { type Recording, replayList } from '../../api/recordings.js';
import { create, read } from '../../api/request.js';
import { taskTypes } from '../../api/tasks.js';
import { FormDialog } from '../../components/dialog.js';
import { Choice, type Entered, Field, Tick } from '../../components/form.js';
import { goTo } from '../../state/address.js';
import { useLoaded } from '../../state/live.js';

/** The server does not keep the task that a recording was made for. */
const tasksByRecording = new Map<string, string>();

interface TaskFieldProps {
  readonly type: string;
  readonly initial?: string | undefined;
  readonly hint?: string;
  readonly isRequired: boolean;
}

/** Offers the tasks of one type. Where one is needed and there is no other, it is filled in. */
function TaskField({ type, initial, hint, isRequired }: TaskFieldProps): JSX.Element {
  const { data } = useLoaded((signal) => read(taskTypes, 'tasks', signal, { fields: 'type', limit: 2000 }));
  const ids = data?.tasks.filter((task) => task.type === type).map(({ id }) => id);
  const only = isRequired && ids?.length === 1 ? ids[0] : undefined;
  return (
    <Field
      name="task"
      label="Task"
      initial={initial || only}
      hint={hint}
      isRequired={isRequired}
      suggestions={ids}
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
  tasksByRecording.set(common.id, common.task);
}

export function RecordDialog(): JSX.Element {
  const [type, setType] = useState('stream');
  const hint =
    type === 'batch' ? 'The batch task whose queries are run.' : 'Leave it empty to record all points.';
  return (
    <FormDialog title="New recording" submit="Record" onSubmit={record}>
      <Field name="id" label="Id" isRequired />
      <Choice
        name="type"
        label="What"
        onChoose={setType}
        options={{ stream: 'The points written from now on', batch: "A batch task's queries, up to now" }}
      />
      <TaskField type={type} hint={hint} isRequired={type === 'batch'} />
      <Field name="minutes" label="Minutes" initial="10" isRequired />
    </FormDialog>
  );
}

export function ReplayDialog({ recording }: { recording: Recording }): JSX.Element {
  const { data } = useLoaded((signal) => read(replayList, 'replays', signal, { limit: 1000 }));
  const earlier = data?.replays.filter((each) => each.recording === recording.id);
  const latest = earlier?.sort((a, b) => Date.parse(a.date) - Date.parse(b.date)).at(-1);
  const replay = async (entered: Entered): Promise<void> => {
    const options = { 'recording-time': Boolean(entered('times')), 'dry-run': !entered('real') };
    goTo('replays', await create('replays', { recording: recording.id, task: entered('task'), ...options }));
  };
  return (
    <FormDialog title={`Replay ${recording.id}`} submit="Replay" onSubmit={replay}>
      <p class="muted">
        Runs the recording through a copy of a task. It is a dry run, unless you say otherwise.
      </p>
      <TaskField
        type={recording.type}
        initial={tasksByRecording.get(recording.id) || latest?.task}
        isRequired
      />
      <Tick name="times" label="Keep the recorded times" isOn />
      <Tick name="real" label="Really page people and write the outputs" />
    </FormDialog>
  );
}
