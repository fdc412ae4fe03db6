import { v4 as uuid } from 'uuid';
import { didYouMean } from '../../pipeline/text/suggest.js';
import { NotFound, Refused } from '../errors.js';
import { checkId, type Selection, select } from '../ids.js';
import { checkFromFile } from './definition.js';
import {
  blankTask,
  type FileDefinition,
  isInEffect,
  type Revision,
  revise,
  reviseAndRestart,
  type TaskChanges,
} from './revision.js';
import type { Task } from './task.js';
import { type TaskParts, TaskSet } from './task-set.js';
import { Templates } from './templates.js';

/** Defines, stores, starts and stops tasks. A change is on disk when it resolves, or has not happened. */
export class Tasks {
  readonly templates: Templates;
  private readonly set: TaskSet;

  constructor(private readonly parts: TaskParts) {
    this.set = new TaskSet(parts);
    this.templates = new Templates(parts, this.set);
  }

  async load(): Promise<void> {
    await this.templates.load();
    await this.set.load();
  }

  get(id: string): Task {
    const task = this.set.byId.get(id);
    if (task) return task;
    throw new NotFound(`there is no task ${id}${didYouMean(id, this.set.byId.keys())}`);
  }

  list(selection: Selection): Task[] {
    return select(this.set.byId, selection);
  }

  create(changes: TaskChanges): Promise<Task> {
    const id = changes.id ?? uuid();
    return this.locked([id], changes, () => {
      this.checkFree(id);
      return this.change(blankTask(id, this.parts.compiler.clock.now()), changes);
    });
  }

  update(id: string, changes: TaskChanges): Promise<Task> {
    const newId = changes.id ?? id;
    return this.locked([id, newId], changes, () => {
      const task = this.get(id);
      if (newId !== id) this.checkFree(newId);
      return this.change(task, changes);
    });
  }

  delete(id: string): Promise<void> {
    return this.set.locked([id], () => this.set.delete(id));
  }

  /** Throws `Refused` unless the file would do with this script, which is its own or its template's. */
  checkFile(id: string, file: FileDefinition, script: string): void {
    this.reviseByFile(id, file, script);
  }

  /** Has the task run as its file says. One that does so already is left alone. */
  applyFile(id: string, file: FileDefinition): Promise<void> {
    return this.locked([id], file, async () => {
      const script = file.templateId ? this.templates.scriptOf(file.templateId) : file.script;
      const revision = this.reviseByFile(id, file, script);
      if (!isInEffect(revision)) await this.set.apply([revision]);
    });
  }

  /** Brings each task's throughput up to date. */
  sampleThroughput(): void {
    for (const task of this.set.byId.values()) task.running?.sampleThroughput();
  }

  close(): Promise<void> {
    return this.set.close();
  }

  /** A template that a task joins must hold still meanwhile. Its lock always comes before those of tasks. */
  private locked<Result>(
    ids: readonly string[],
    { templateId }: TaskChanges,
    work: () => Promise<Result>,
  ): Promise<Result> {
    return this.templates.locked(templateId ? [templateId] : [], () => this.set.locked(ids, work));
  }

  private async change(old: Task, changes: TaskChanges): Promise<Task> {
    const revision = revise(old, { ...changes, script: this.newScript(old, changes) }, this.parts.compiler);
    await this.set.apply([revision]);
    return this.get(revision.record.id);
  }

  /** A task with a template ignores a script of its own, and needs the template only to join it or to be enabled. */
  private newScript({ record }: Task, changes: TaskChanges): string | undefined {
    const templateId = changes.templateId ?? record.templateId;
    if (!templateId) return changes.script;
    const isEnabling = changes.status === 'enabled' && record.status === 'disabled';
    if (isEnabling || templateId !== record.templateId) return this.templates.scriptOf(templateId);
    const isRedefined = (changes.templateId ?? changes.vars ?? changes.dbrps) !== undefined;
    return isRedefined ? this.templates.find(templateId)?.record.script : undefined;
  }

  private reviseByFile(id: string, file: FileDefinition, script: string): Revision {
    const { compiler } = this.parts;
    checkId(id, 'task');
    const old = this.set.byId.get(id) ?? blankTask(id, compiler.clock.now(), true);
    checkFromFile(old.record, 'task');
    return reviseAndRestart(old, { ...file, script, status: 'enabled' }, compiler);
  }

  private checkFree(id: string): void {
    checkId(id, 'task');
    if (this.set.byId.has(id)) throw new Refused(`there is already a task ${id}`);
  }
}
