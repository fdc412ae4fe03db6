// Works out what a change would make of a task, without touching anything.
import { isDeepStrictEqual } from 'node:util';
import { v4 as uuid } from 'uuid';
import type { Dbrp, Graph } from '../../pipeline/graph/graph.js';
import type { TaskVars } from '../../pipeline/graph/task-vars.js';
import type { Duration } from '../../pipeline/model/duration.js';
import { Time } from '../../pipeline/model/time.js';
import type { RunRecord, TaskRecord } from '../../store/tasks-table.js';
import { Refused } from '../errors.js';
import { type Compiler, compileDefinition, type DefinitionChanges, varsOf } from './definition.js';
import { Task } from './task.js';

export interface TaskChanges extends DefinitionChanges {
  readonly id?: string | undefined;
  readonly status?: TaskRecord['status'] | undefined;
  /** Empty for none. */
  readonly templateId?: string | undefined;
  /** Restarts the task, with this much of the journal's history in its nodes. */
  readonly warmStart?: Duration | undefined;
}

/** All that a file of the load folder says of a task. Of the template and the script, one is empty. */
export interface FileDefinition {
  readonly templateId: string;
  readonly script: string;
  readonly dbrps: readonly Dbrp[];
  readonly vars: TaskVars;
}

export interface Revision {
  readonly old: Task;
  readonly record: TaskRecord;
  readonly graph: Graph | undefined;
  /** Whether a new copy is to start, in place of any that runs. */
  readonly starts: boolean;
  readonly warmStart?: Duration | undefined;
}

/** What a new task is a revision of. */
export function blankTask(id: string, now: Time, isFromFile = false): Task {
  return new Task({
    id,
    templateId: '',
    type: 'stream',
    dbrps: [],
    script: '',
    vars: [],
    status: 'disabled',
    isFromFile,
    created: now,
    modified: now,
    lastEnabled: Time.ZERO,
  });
}

/** A running task keeps its copy, unless it is renamed or is to start warm. Throws `Refused`. */
export function revise(old: Task, changes: TaskChanges, compiler: Compiler): Revision {
  const isEnabled = (changes.status ?? old.record.status) === 'enabled';
  // A task whose script no longer compiles can still be disabled or renamed.
  const isRedefined = (changes.script ?? changes.vars ?? changes.dbrps) !== undefined || !old.record.script;
  const graph =
    isRedefined || (isEnabled && !old.graph) ? compileDefinition(old.record, changes, compiler) : old.graph;
  const record = changedRecord(old.record, changes, graph, compiler.clock.now());
  const { warmStart } = changes;
  if (warmStart !== undefined) checkWarmStart(record);
  const needsCopy = !old.running || record.id !== old.record.id || warmStart !== undefined;
  return withRun({ old, record, graph, starts: isEnabled && needsCopy, warmStart });
}

/** As `revise`, but the changes reach a running task at once. */
export function reviseAndRestart(old: Task, changes: TaskChanges, compiler: Compiler): Revision {
  const revision = revise(old, changes, compiler);
  return withRun({ ...revision, starts: revision.record.status === 'enabled' });
}

function newRun({ id, script, dbrps, vars }: TaskRecord): RunRecord {
  return { id: uuid(), taskId: id, script, dbrps, vars };
}

/** Whether the run has the task's definition, or one from before an edit. */
export function isUpToDate(run: RunRecord, record: TaskRecord): boolean {
  const essence = (each: RunRecord | TaskRecord): unknown => [each.script, each.dbrps, each.vars];
  return isDeepStrictEqual(essence(run), essence(record));
}

/** Whether the task is stored, and runs, just as the revision would have it. */
export function isInEffect({ old, record }: Revision): boolean {
  const essence = (each: TaskRecord): unknown => [each.templateId, each.script, each.dbrps, varsOf(each)];
  return (
    old.running !== undefined &&
    old.running.graph === old.graph &&
    isDeepStrictEqual(essence(old.record), essence(record))
  );
}

function checkWarmStart({ status, type }: TaskRecord): void {
  if (status === 'disabled') throw new Refused('only a task that is enabled can start warm');
  if (type === 'batch')
    throw new Refused('only a stream task can start warm: the journal holds no query results');
}

function withRun(revision: Revision): Revision {
  const { record, starts } = revision;
  const kept = record.status === 'enabled' ? record.run : undefined;
  return { ...revision, record: { ...record, run: starts ? newRun(record) : kept } };
}

function changedRecord(
  old: TaskRecord,
  changes: TaskChanges,
  graph: Graph | undefined,
  now: Time,
): TaskRecord {
  const id = changes.id ?? old.id;
  const status = changes.status ?? old.status;
  return {
    ...old,
    ...(graph && { type: graph.type, dbrps: [...graph.dbrps] }),
    id,
    templateId: changes.templateId ?? old.templateId,
    script: changes.script ?? old.script,
    vars: changes.vars ? [...changes.vars] : old.vars,
    status,
    isFromFile: old.isFromFile && id === old.id,
    modified: now,
    lastEnabled: status === 'enabled' && old.status === 'disabled' ? now : old.lastEnabled,
  };
}
