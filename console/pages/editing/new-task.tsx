import type { JSX } from 'preact';
import { schema } from '../../api/insight.js';
import { create, read } from '../../api/request.js';
import { DialogButton, FormDialog } from '../../components/dialog.js';
import { type Entered, Field, Tick } from '../../components/form.js';
import { Loaded, Page } from '../../components/layout.js';
import { goTo, useParameter } from '../../state/address.js';
import { useLoaded } from '../../state/live.js';
import { BacktestPanel } from './backtest.js';
import { useDraft } from './draft.js';
import { ScriptEditor } from './script-editor.js';
import { starterScript } from './starter.js';

function NewTask({ starter, source }: { starter: string; source: string }): JSX.Element {
  const draft = useDraft(`new-task:${source}`, starter);
  const define = async (entered: Entered): Promise<void> => {
    const status = entered('enable') ? 'enabled' : 'disabled';
    const id = await create('tasks', { id: entered('id'), script: draft.script, status });
    draft.drop();
    goTo('tasks', id);
  };
  const save = (
    <DialogButton label="Save" look="primary">
      <FormDialog title="Save the task" submit="Save" onSubmit={define}>
        <Field name="id" label="Id" hint="Letters, digits and -._" isRequired />
        <Tick name="enable" label="Enable it now" isOn />
      </FormDialog>
    </DialogButton>
  );
  return (
    <Page title="New task" actions={save}>
      <div class="workbench">
        <ScriptEditor draft={draft} />
        <BacktestPanel subject={{ script: draft.script }} />
      </div>
    </Page>
  );
}

export function NewTaskPage(): JSX.Element {
  const query = { db: useParameter('db'), rp: useParameter('rp'), measurement: useParameter('measurement') };
  const live = useLoaded(
    async (signal, previous: string | undefined) =>
      previous ?? starterScript((await read(schema, 'schema', signal, query)).measurements[0]),
  );
  return (
    <Loaded live={live}>{(starter) => <NewTask starter={starter} source={JSON.stringify(query)} />}</Loaded>
  );
}
