import type { JSX } from 'preact';
import { change, path, read } from '../../api/request.js';
import { type Task, task as taskSchema } from '../../api/tasks.js';
import { DialogButton, FormDialog } from '../../components/dialog.js';
import { type Entered, Tick } from '../../components/form.js';
import { Loaded, Page } from '../../components/layout.js';
import { goTo, hrefOf } from '../../state/address.js';
import { useLoaded } from '../../state/live.js';
import { BacktestPanel } from './backtest.js';
import { useDraft } from './draft.js';
import { ScriptEditor } from './script-editor.js';

function EditTask({ task }: { task: Task }): JSX.Element {
  const { id } = task;
  const route = path`tasks/${id}`;
  const draft = useDraft(route, task.script);
  const settingsFor = (script: string): object => ({
    vars: Object.fromEntries(task.vars),
    dbrps: /^\s*dbrp\s/m.test(script) ? undefined : task.dbrps,
  });
  const save = async (entered: Entered): Promise<void> => {
    await change('PATCH', route, { script: draft.script });
    if (entered('restart')) {
      await change('PATCH', route, { status: 'disabled' });
      await change('PATCH', route, { status: 'enabled' }).catch((error: Error) => {
        throw new Error(`The script is saved, but the task has stopped and does not start: ${error.message}`);
      });
    }
    draft.drop();
    goTo('tasks', id);
  };
  const actions = (
    <>
      <a class="button quiet" href={hrefOf(['tasks', id])}>
        Back to the task
      </a>
      <DialogButton label="Save" look="primary">
        <FormDialog title={`Replace the script of ${id}?`} submit="Save" onSubmit={save}>
          {task.status === 'enabled' && (
            <>
              <Tick name="restart" label="Restart the task now" isOn />
              <p class="muted">A restart empties its windows. Without one, the old script runs on.</p>
            </>
          )}
        </FormDialog>
      </DialogButton>
    </>
  );
  return (
    <Page title={`Edit ${id}`} actions={actions}>
      <div class="workbench">
        <ScriptEditor draft={draft} settingsFor={settingsFor} />
        <BacktestPanel subject={{ task: id, ...(draft.isEdited && { script: draft.script }) }} />
      </div>
    </Page>
  );
}

export function EditTaskPage({ id }: { id: string }): JSX.Element {
  const live = useLoaded((signal) => read(taskSchema, path`tasks/${id}`, signal, { 'script-format': 'raw' }));
  return <Loaded live={live}>{(task) => <EditTask task={task} />}</Loaded>;
}
