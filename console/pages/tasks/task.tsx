import type { JSX } from 'preact';
import { type Diagnosis, diagnosis } from '../../api/insight.js';
import { change, path, read } from '../../api/request.js';
import type { Task } from '../../api/tasks.js';
import { DeleteButton, DialogButton, FormDialog } from '../../components/dialog.js';
import { Loaded, Page, Problem, Section } from '../../components/layout.js';
import { Pairs } from '../../components/marks.js';
import { goTo, hrefOf, useParameter } from '../../state/address.js';
import { type Live, useLive } from '../../state/live.js';
import { Owner } from '../cluster/owner.js';
import { formatVar } from '../templates/vars.js';
import { Doctor } from './doctor.js';
import { Graph } from './graph.js';
import { NodePanel } from './node-panel.js';
import { Output } from './output.js';
import { type Sample, takeSample } from './sample.js';
import { sourcesOf, TaskState } from './task-state.js';

const SWITCHES = {
  enabled: {
    verb: 'Disable',
    status: 'disabled',
    effect: 'It raises no more alerts, and forgets its windows and other state.',
  },
  disabled: {
    verb: 'Enable',
    status: 'enabled',
    effect: 'It starts to read points, and its alerts reach their handlers.',
  },
};

function Actions({ task }: { task: Task }): JSX.Element {
  const { id, 'template-id': template } = task;
  const route = path`tasks/${id}`;
  const { verb, status, effect } = SWITCHES[task.status];
  return (
    <>
      <DeleteButton
        what={`the task ${id}`}
        route={route}
        effect="It stops, and its script is lost."
        onDone={() => goTo('tasks')}
      />
      <DialogButton label={verb}>
        <FormDialog
          title={`${verb} ${id}?`}
          submit={verb}
          isDangerous={status === 'disabled'}
          onSubmit={() => change('PATCH', route, { status })}
        >
          <p>{effect}</p>
        </FormDialog>
      </DialogButton>
      <a class="button primary" href={hrefOf(template ? ['templates', template] : ['tasks', id, 'edit'])}>
        {template ? 'Edit its template' : 'Edit and backtest'}
      </a>
    </>
  );
}

function Body({ task, nodes, outputs, doctor }: Sample & { doctor: Live<Diagnosis> }): JSX.Element {
  const chosen = useParameter('node');
  const node = nodes.find(({ name }) => name === chosen) ?? nodes.at(-1);
  return (
    <>
      <Problem error={task.error} />
      <Doctor id={task.id} live={doctor} />
      {node && (
        <div class="beside-graph">
          <Graph nodes={nodes} chosen={node.name} />
          <div class="stack">
            <NodePanel key={node.name} task={task} node={node} />
            {outputs.map((output) => (
              <Output key={output.name} {...output} />
            ))}
          </div>
        </div>
      )}
      <Section title="Script">
        {task.vars.size > 0 && (
          <Pairs pairs={[...task.vars].map(([name, given]) => [name, formatVar(given)] as const)} isWhole />
        )}
        <pre class="card">{task.script}</pre>
      </Section>
    </>
  );
}

export function TaskPage({ id }: { id: string }): JSX.Element {
  const live = useLive<Sample>((signal, previous) => takeSample(id, signal, previous));
  const doctor = useLive((signal) => read(diagnosis, path`doctor/${id}`, signal));
  const task = live.data?.task;
  const note = task && (
    <>
      <TaskState task={task} hasProblem={doctor.data?.findings[0]?.severity === 'problem'} />
      <span>
        {task.type} from {sourcesOf(task)}
      </span>
      <Owner id={id} />
      <a href={hrefOf([], { task: id })}>Open alerts</a>
      <a href={hrefOf(['history'], { task: id })}>History</a>
    </>
  );
  return (
    <Page title={id} note={note} actions={task && <Actions task={task} />}>
      <Loaded live={live}>{(sample) => <Body {...sample} doctor={doctor} />}</Loaded>
    </Page>
  );
}
