import type { Clock } from '../pipeline/clock.js';
import { type DataFolder, openDataFolder } from '../store/data-folder.js';
import { RecordingFolder } from '../store/recordings/folder.js';
import type { Config } from './config/config.js';
import { topLevel } from './config/sections/top-level.js';
import { checkDisabledKinds } from './handlers/check-disabled.js';
import { Ports } from './inputs/ports.js';
import { type Live, openLive } from './journal/open.js';
import type { Log } from './log.js';
import { restoreIfPlaced } from './operations/storage.js';
import { replayFolderOf } from './recordings/section.js';
import { type Server, type Site, startServices } from './services.js';

export type { Server };

/** A server that has all to itself: its data is in its folder, and its tasks run in its process. */
export async function openServer(file: Config, log: Log, clock: Clock): Promise<Server<Live>> {
  checkDisabledKinds(file);
  await restoreIfPlaced(file, log);
  const folder = await openDataFolder(file.get(topLevel).data_dir, (problem) => log.write('error', problem));
  try {
    return await startServices(file, siteOf(file, folder), log, clock);
  } catch (error) {
    await folder.store.close();
    throw error;
  }
}

function siteOf(file: Config, folder: DataFolder): Site<Live> {
  return {
    store: folder.store,
    ids: { clusterId: folder.clusterId, serverId: folder.serverId },
    recordings: new RecordingFolder(replayFolderOf(file)),
    ports: (parts) => new Ports(parts),
    openExecution: (setup) => openLive(setup, folder),
  };
}
