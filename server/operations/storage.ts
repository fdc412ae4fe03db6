import { access, constants, rename } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { messageOf } from '../../pipeline/errors.js';
import { didYouMean } from '../../pipeline/text/suggest.js';
import { topicHandlersTable } from '../../store/alert-tables.js';
import { type Backup, backupOf, formatOfBackup } from '../../store/backup-file.js';
import { FORMAT_VERSION } from '../../store/data-folder.js';
import { loadedHandlersTable } from '../../store/loaded-handlers-table.js';
import { overridesTable } from '../../store/overrides-table.js';
import { recordingsTable, replaysTable } from '../../store/replay-tables.js';
import { restoreBackup } from '../../store/restore.js';
import type { Table, WholeStore } from '../../store/store.js';
import { tasksTable } from '../../store/tasks-table.js';
import { templatesTable } from '../../store/templates-table.js';
import type { ConfigSource } from '../config/config.js';
import { topLevel } from '../config/sections/top-level.js';
import { NotFound } from '../errors.js';
import type { Log } from '../log.js';
import { storageSection } from './sections.js';

/** Kapacitor's stores, and the tables that hold the same. */
const STORES = new Map<string, readonly Table<unknown>[]>([
  ['handler-specs', [topicHandlersTable]],
  ['load', [loadedHandlersTable]],
  ['overrides', [overridesTable]],
  ['recordings', [recordingsTable]],
  ['replays', [replaysTable]],
  ['tasks', [tasksTable, templatesTable]],
]);

/** The store as an operator sees it. */
export class Storage {
  readonly names: readonly string[] = [...STORES.keys()];

  constructor(
    private readonly store: WholeStore,
    private readonly log: Log,
  ) {}

  /** There are no indexes to rebuild. It reads every record, so that the log names those that are damaged. */
  async rebuild(name: string): Promise<void> {
    const tables = STORES.get(name);
    if (!tables) throw new NotFound(`there is no store ${name}${didYouMean(name, this.names)}`);
    let records = 0;
    for (const table of tables) {
      for await (const _ of this.store.entries(table)) records++;
    }
    this.log.write('info', 'checked a store', { service: 'storage', store: name, records });
  }

  /** Of all tables, whichever there are. */
  async backup(): Promise<Backup> {
    return backupOf(await this.store.snapshot(), FORMAT_VERSION);
  }
}

/** Comes before the data folder is opened. Throws if there is a backup that cannot be restored. */
export async function restoreIfPlaced(config: ConfigSource, log: Log): Promise<void> {
  const dataFolder = config.get(topLevel).data_dir;
  const { boltdb } = config.get(storageSection);
  const file = resolve(dataFolder, boltdb);
  if (!boltdb || !(await isBackup(file, log))) return;
  // If it had to stay where it is, every start would restore it again.
  await access(dirname(file), constants.W_OK).catch(() => {
    throw new Error(
      `cannot restore ${file}: its folder must be writable, so that it can be renamed afterwards`,
    );
  });
  const replaced = await restoreBackup(file, dataFolder);
  await rename(file, `${file}.restored`);
  log.write('info', 'restored a backup', { service: 'storage', file, ...(replaced && { replaced }) });
}

async function isBackup(file: string, log: Log): Promise<boolean> {
  let problem = "it is no backup of Farad's";
  try {
    if ((await formatOfBackup(file)) !== undefined) return true;
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    // A backup whose first line is damaged.
    if (code === undefined) return true;
    if (code === 'ENOENT' || code === 'ENOTDIR') return false;
    problem = messageOf(error);
  }
  log.write('warn', 'the file at storage.boltdb is not read', { service: 'storage', file, err: problem });
  return false;
}
