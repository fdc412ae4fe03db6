import { messageOf } from '../../pipeline/errors.js';
import { ScriptError } from '../../pipeline/text/script-error.js';
import type { Log } from '../log.js';
import type { FileDefinition } from '../tasks/revision.js';
import type { Tasks } from '../tasks/tasks.js';
import { type ReadOptions, readTaskFile } from './documents.js';
import { applyEach, type Checked, checkEach, type Listing, type LoadFile, type Report } from './files.js';

interface Listings {
  readonly templates: Listing;
  readonly tasks: Listing;
}

const idOf = ({ id }: LoadFile): string => id;

/** One load of the templates and tasks: `check` changes nothing, and `apply` uses only what passed it. */
export class TaskFiles {
  private templateFiles = new Map<string, Checked<string>>();
  /** Those that have yet to be applied. */
  private taskFiles = new Map<string, Checked<FileDefinition>>();

  constructor(
    private readonly tasks: Tasks,
    private readonly log: Log,
    private readonly listings: Listings,
    private readonly report: Report,
    private readonly reading: ReadOptions,
  ) {}

  async check(): Promise<void> {
    const { listings, report } = this;
    this.templateFiles = await checkEach(
      listings.templates,
      (text, { id }) => this.checkTemplate(id, text),
      idOf,
      report,
    );
    this.taskFiles = await checkEach(
      listings.tasks,
      (text, file) => this.checkTask(file, text),
      idOf,
      report,
    );
  }

  /** Tasks that leave a template go first, so that they need not fit its new script. */
  async apply(): Promise<void> {
    const { tasks, listings, report } = this;
    const { templates } = tasks;
    const changed = [...this.templateFiles.values()].filter(
      ({ id, content }) => templates.find(id)?.record.script !== content,
    );
    const changedIds = new Set(changed.map(idOf));

    for (const id of gone(tasks.list({}), listings.tasks)) {
      await tasks.delete(id);
      this.log.write('warn', 'deleted a task, as its file is gone', { service: 'load', task: id });
    }
    await this.applyTasks((templateId) => !changedIds.has(templateId));
    await applyEach(changed, (file) => this.applyTemplate(file), report);
    // The tasks of a template that was refused may still fit its old script.
    await this.applyTasks(() => true);
    for (const id of gone(templates.list({}), listings.templates)) {
      await templates.delete(id);
      this.log.write('warn', 'deleted a template, as its file is gone', { service: 'load', template: id });
    }
  }

  private async applyTemplate({ id, content }: Checked<string>): Promise<void> {
    const definitions = new Map([...this.taskFiles].map(([taskId, file]) => [taskId, file.content]));
    await this.tasks.templates.applyFile(id, content, definitions);
    await this.applyTasks((templateId) => templateId === id);
  }

  private async applyTasks(isDue: (templateId: string) => boolean): Promise<void> {
    for (const { id, path, content } of this.taskFiles.values()) {
      if (!isDue(content.templateId)) continue;
      this.taskFiles.delete(id);
      await this.tasks.applyFile(id, content).catch((error) => this.report(path, explained(error, content)));
    }
  }

  private checkTemplate(id: string, script: string): string {
    this.tasks.templates.checkFile(id, script);
    return script;
  }

  private async checkTask({ id, name }: LoadFile, text: string): Promise<FileDefinition> {
    const definition = await definitionIn(text, name, this.reading);
    const script = definition.templateId ? this.scriptToBe(definition.templateId) : definition.script;
    try {
      this.tasks.checkFile(id, definition, script);
    } catch (error) {
      throw explained(error, definition);
    }
    return definition;
  }

  private scriptToBe(templateId: string): string {
    const { templates } = this.tasks;
    const stored = templates.find(templateId);
    if (stored && gone([stored], this.listings.templates).length > 0) {
      throw new Error(`the file of its template ${templateId} is gone`);
    }
    return this.templateFiles.get(templateId)?.content ?? templates.scriptOf(templateId);
  }
}

async function definitionIn(text: string, fileName: string, reading: ReadOptions): Promise<FileDefinition> {
  if (fileName.endsWith('.tick')) return { templateId: '', script: text, dbrps: [], vars: new Map() };
  const { 'template-id': templateId, dbrps, vars } = await readTaskFile(text, fileName, reading);
  if (!templateId) throw new Error('template-id must be given');
  return { templateId, script: '', dbrps, vars };
}

/** The line of a script error is the template's, if the task has one. */
function explained(error: unknown, { templateId }: FileDefinition): unknown {
  const isInTemplate = templateId && error instanceof Error && error.cause instanceof ScriptError;
  return isInTemplate ? new Error(`in the template ${templateId}, ${messageOf(error)}`) : error;
}

/** The ids of those that a load has made, and whose files are no longer there. */
function gone(items: readonly { record: { id: string; isFromFile: boolean } }[], listing: Listing): string[] {
  if (!listing.isComplete) return [];
  const present = new Set(listing.files.map(idOf));
  return items.flatMap(({ record }) => (record.isFromFile && !present.has(record.id) ? [record.id] : []));
}
