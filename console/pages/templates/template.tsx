import type { JSX } from 'preact';
import { change, create, path, read } from '../../api/request.js';
import { type Template, template as templateSchema } from '../../api/tasks.js';
import { DeleteButton, DialogButton, FormDialog } from '../../components/dialog.js';
import { type Entered, Field, Form, Tick } from '../../components/form.js';
import { Loaded, Page, Problem } from '../../components/layout.js';
import { goTo } from '../../state/address.js';
import { useLoaded } from '../../state/live.js';
import { useDraft } from '../editing/draft.js';
import { ScriptEditor } from '../editing/script-editor.js';
import { describeVar, isRequired, standIns, varOf } from './vars.js';

const STARTER = `// The measurement to watch
var measurement string

var limit = 90.0

stream
    |from()
        .measurement(measurement)
        .groupBy(*)
    |alert()
        .crit(lambda: "used_percent" > limit)
        .topic('capacity')
`;

function TaskForm({ template }: { template: Template }): JSX.Element {
  const namesDatabase = /^\s*dbrp\s/m.test(template.script);
  const define = async (entered: Entered): Promise<void> => {
    const given = [...template.vars].filter(([name]) => entered(`var ${name}`));
    const id = await create('tasks', {
      id: entered('id'),
      'template-id': template.id,
      dbrps: namesDatabase ? undefined : [{ db: entered('db'), rp: entered('rp') }],
      vars: Object.fromEntries(given.map(([name, { type }]) => [name, varOf(type, entered(`var ${name}`))])),
      status: entered('enable') ? 'enabled' : 'disabled',
    });
    goTo('tasks', id);
  };
  return (
    <section class="card padded stack tight">
      <h2>A task from this template</h2>
      <Form submit="Create the task" onSubmit={define}>
        <Field name="id" label="Task id" isRequired />
        {!namesDatabase && (
          <div class="pair">
            <Field name="db" label="Database" initial="telegraf" isRequired />
            <Field name="rp" label="Retention policy" initial="autogen" />
          </div>
        )}
        {[...template.vars].map(([name, declared]) => (
          <Field
            key={name}
            name={`var ${name}`}
            label={name}
            hint={describeVar(declared)}
            isRequired={isRequired(declared)}
          />
        ))}
        <Tick name="enable" label="Enable it now" isOn />
      </Form>
    </section>
  );
}

function EditTemplate({ template }: { template: Template }): JSX.Element {
  const route = path`templates/${template.id}`;
  const draft = useDraft(route, template.script);
  const actions = (
    <>
      <DeleteButton
        what={`the template ${template.id}`}
        route={route}
        effect="Its tasks keep their script and run on, but once disabled they cannot be enabled."
        onDone={() => goTo('templates')}
      />
      <DialogButton label="Save" look="primary">
        <FormDialog
          title={`Replace the script of ${template.id}?`}
          submit="Save"
          onSubmit={() => change('PATCH', route, { script: draft.script }).then(draft.drop)}
        >
          <p>All its enabled tasks restart at once, with empty windows.</p>
        </FormDialog>
      </DialogButton>
    </>
  );
  return (
    <Page title={template.id} note={`A ${template.type} template`} actions={actions}>
      <Problem error={template.error} />
      <div class="workbench">
        <ScriptEditor draft={draft} settingsFor={standIns} />
        <TaskForm template={template} />
      </div>
    </Page>
  );
}

export function TemplatePage({ id }: { id: string }): JSX.Element {
  const live = useLoaded((signal) =>
    read(templateSchema, path`templates/${id}`, signal, { 'script-format': 'raw' }),
  );
  return <Loaded live={live}>{(template) => <EditTemplate template={template} />}</Loaded>;
}

export function NewTemplatePage(): JSX.Element {
  const draft = useDraft('new-template', STARTER);
  const define = async (entered: Entered): Promise<void> => {
    const id = await create('templates', { id: entered('id'), script: draft.script });
    draft.drop();
    goTo('templates', id);
  };
  const save = (
    <DialogButton label="Save" look="primary">
      <FormDialog title="Save the template" submit="Save" onSubmit={define}>
        <Field name="id" label="Id" hint="Letters, digits and -._" isRequired />
      </FormDialog>
    </DialogButton>
  );
  return (
    <Page title="New template" note="A var with only a type must be given by each task." actions={save}>
      <ScriptEditor draft={draft} settingsFor={standIns} />
    </Page>
  );
}
