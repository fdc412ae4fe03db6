import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { messageOf } from '../../pipeline/errors.js';
import type { Store } from '../../store/store.js';
import type { TopicHandlers } from '../alerts/topic-handlers/topic-handlers.js';
import type { Basics } from '../basics.js';
import { limitsOf } from '../config/sections/limits.js';
import { KeyedLock } from '../keyed-lock.js';
import type { Tasks } from '../tasks/tasks.js';
import { DOCUMENTS, type Report, readListing } from './files.js';
import { HandlerFiles } from './handler-files.js';
import { loadSection } from './sections.js';
import { TaskFiles } from './task-files.js';

export interface LoadParts extends Basics {
  readonly store: Store;
  readonly tasks: Tasks;
  readonly handlers: TopicHandlers;
}

/** Brings templates, tasks and topic handlers in step with their files. A bad file costs only its own change. */
export class LoadFolder {
  /** Files that could not be used, since the start. */
  errors = 0;
  private readonly lock = new KeyedLock();
  private isClosed = false;

  constructor(private readonly parts: LoadParts) {}

  /** Comes at the start and at each SIGHUP. It reports what is wrong rather than throw. */
  async load(): Promise<void> {
    const { enabled, dir } = this.parts.config.get(loadSection);
    if (!enabled || this.isClosed) return;
    await this.lock.run([''], () => this.loadFrom(dir)).catch((error) => this.report(dir, error));
  }

  /** Lets the loads under way finish, and begins no more. */
  close(): Promise<void> {
    this.isClosed = true;
    return this.lock.idle();
  }

  private async loadFrom(dir: string): Promise<void> {
    const { parts, report } = this;
    // Without the folder itself, its subfolders would look empty, and everything would be deleted.
    await readdir(dir);
    const warn = (problem: string): void => parts.log.write('warn', problem, { service: 'load' });
    const reading = { nesting: limitsOf(parts.config).nesting, warn };
    const templates = await readListing(join(dir, 'templates'), ['.tick'], report);
    const tasks = await readListing(join(dir, 'tasks'), ['.tick', ...DOCUMENTS], report);
    const handlers = await readListing(join(dir, 'handlers'), DOCUMENTS, report);
    // Handlers come first, so that they are there for a new task's first alert.
    const kinds = [
      new HandlerFiles(parts, handlers, report, reading),
      new TaskFiles(parts.tasks, parts.log, { templates, tasks }, report, reading),
    ];
    for (const kind of kinds) await kind.check();
    for (const kind of kinds) await kind.apply();
    parts.log.write('info', 'read the load folder', { service: 'load', dir });
  }

  private readonly report: Report = (file, error) => {
    this.errors++;
    this.parts.log.write('error', 'cannot load a file', { service: 'load', file, err: messageOf(error) });
  };
}
