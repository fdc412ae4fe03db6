import type { RunningTask } from '../../pipeline/run/running-task.js';
import { NotFound } from '../errors.js';
import type { Selection } from '../ids.js';
import { type Peek, type PeekParts, type PeekRequest, peek } from '../insight/peek.js';
import { groupKeysOf, type ListedGroup, listGroups } from './groups.js';

/** What only the nodes of a run can answer. */
export interface RunNodes {
  /** What an `httpOut` node serves. */
  output(path: string): Promise<unknown>;
  groups(selection: Selection): Promise<ListedGroup[]>;
  forgetGroup(id: string): Promise<void>;
  peek(request: PeekRequest, signal: AbortSignal): Promise<Peek>;
}

interface LocalParts extends PeekParts {
  /** Journals that these groups are forgotten, and resolves once they are. */
  forgetGroups(keys: string[]): Promise<void>;
}

/** The nodes of a run in this process. */
export function localNodes(taskId: string, task: RunningTask, parts: LocalParts): RunNodes {
  return {
    async output(path) {
      const output = task.output(path);
      if (output !== undefined) return output;
      const served = task.outputPaths.map((each) => `'${each}'`).join(', ');
      throw new NotFound(`task ${taskId} has no httpOut('${path}')${served && `; it has ${served}`}`);
    },
    groups: async (selection) => listGroups(task, selection),
    forgetGroup: async (id) => parts.forgetGroups(groupKeysOf(task, taskId, id)),
    peek: (request, signal) => peek(parts, task, request, signal),
  };
}
