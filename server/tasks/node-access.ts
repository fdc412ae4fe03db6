import { NotFound, Refused } from '../errors.js';
import type { Execution } from '../execution.js';
import type { Selection } from '../ids.js';
import type { Peek, PeekRequest } from '../insight/peek.js';
import type { ListedGroup } from './groups.js';
import type { RunNodes } from './run-nodes.js';
import type { Tasks } from './tasks.js';

/** Reaches the nodes of tasks, wherever they run. */
export class NodeAccess {
  constructor(
    private readonly tasks: Tasks,
    private readonly execution: Pick<Execution, 'nodesOf'>,
  ) {}

  async output(task: string, path: string): Promise<unknown> {
    const nodes = this.nodesOf(task);
    if (!nodes) throw new NotFound(`task ${task} is not running, so it serves nothing`);
    return nodes.output(path);
  }

  /** A task that does not run has none. */
  async groups(task: string, selection: Selection): Promise<ListedGroup[]> {
    return this.nodesOf(task)?.groups(selection) ?? [];
  }

  async forgetGroup(task: string, id: string): Promise<void> {
    const nodes = this.nodesOf(task);
    if (!nodes) throw new NotFound(`task ${task} is not running, so it has no groups`);
    await nodes.forgetGroup(id);
  }

  async peek(request: PeekRequest, signal: AbortSignal): Promise<Peek> {
    const nodes = this.nodesOf(request.task);
    if (!nodes) throw new Refused(`task ${request.task} is not running, so nothing leaves its nodes`);
    return nodes.peek(request, signal);
  }

  private nodesOf(task: string): RunNodes | undefined {
    const { run } = this.tasks.get(task);
    return run && this.execution.nodesOf(run.record);
  }
}
