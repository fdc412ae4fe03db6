// The commands that work on the data folder of a server that is stopped.
import { clusterSection } from '../../server/cluster/section.js';
import { topLevel } from '../../server/config/sections/top-level.js';
import { FORMAT_VERSION, holdsData, openDataFolder } from '../../store/data-folder.js';
import { restoreBackup } from '../../store/restore.js';
import { UsageError } from '../flags.js';
import { type ConfigFlags, configFrom } from './settings.js';

const RESTORE_IN_CLUSTER =
  'Members do not read that folder. Name a new namespace in [cluster], and run kapacitord move-to-cluster.';

export async function restore(flags: ConfigFlags & { readonly file?: string }): Promise<string> {
  if (!flags.file) throw new UsageError('restore needs -file');
  const { config } = configFrom(flags);
  const folder = config.get(topLevel).data_dir;
  const replaced = await restoreBackup(flags.file, folder);
  const done = `Restored ${flags.file} into ${folder}.${replaced ? ` The data that was there is in ${replaced}.` : ''}`;
  return config.get(clusterSection).enabled ? `${done}\n${RESTORE_IN_CLUSTER}` : done;
}

/** Kapacitor's converts its own file for older releases. Ours never changes that file, so there is only a check. */
export async function downgrade(flags: ConfigFlags): Promise<string> {
  const folder = configFrom(flags).config.get(topLevel).data_dir;
  if (!holdsData(folder)) return `Nothing to convert: ${folder} holds no data of Farad's.`;
  const { store } = await openDataFolder(folder, () => {});
  await store.close();
  return `Nothing to convert: ${folder} has format ${FORMAT_VERSION}, and Farad never changes Kapacitor's own file.`;
}

export async function moveToCluster(flags: ConfigFlags): Promise<string> {
  const { config } = configFrom(flags);
  const migration = await import('../../server/cluster/migration.js');
  const { tasks, records, recordings } = await migration.moveToCluster(config, (problem) =>
    console.error(`warning: ${problem}`),
  );
  return [
    `Copied ${config.get(topLevel).data_dir} into the cluster ${config.get(clusterSection).namespace}.`,
    `Tasks: ${tasks}. Records in all: ${records}. Recordings: ${recordings}.`,
    'Start the members now. The single server must stay off, or everyone is paged twice.',
  ].join('\n');
}
