import type { Clock } from '../../pipeline/clock.js';
import type { Store } from '../../store/store.js';
import { catalogOf } from '../catalog.js';
import { loadConfig, readConfigFile } from '../config/load.js';
import { functionsSection } from '../config/sections/functions.js';
import { Log } from '../log.js';
import { HttpClient } from '../net/http-client.js';
import { loadUserDefined } from '../udf/load.js';
import { Functions } from '../v01/functions.js';
import type { Workbench } from './workbench.js';

function refuse(): never {
  throw new Error('nothing is stored offline');
}

/** Only live tasks keep their agents' snapshots. */
const NO_STORE: Store = { get: refuse, entries: refuse, keys: refuse, commit: refuse, close: refuse };

/** With the functions, nodes, limits and deadman settings of a server's file. */
export async function configuredWorkbench(file: string, clock: Clock): Promise<Workbench> {
  const { config } = loadConfig(readConfigFile(file));
  const functions = new Functions(config.get(functionsSection), clock);
  const basics = { config, clock, log: Log.open('STDERR', 'warn'), http: new HttpClient() };
  const userDefined = await loadUserDefined(basics, NO_STORE);
  return { clock, functions, catalog: catalogOf(config, functions, userDefined) };
}
