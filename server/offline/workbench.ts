// What stands in for a server when scripts are checked and run without one.
import { fileURLToPath } from 'node:url';
import type { AlertEvent } from '../../pipeline/alert/event.js';
import { createCatalog } from '../../pipeline/catalog.js';
import type { Clock } from '../../pipeline/clock.js';
import type { Catalog } from '../../pipeline/graph/catalog.js';
import type { SideloadService } from '../../pipeline/nodes/external/services.js';
import type { HttpService } from '../../pipeline/nodes/outputs/http-service.js';
import type { InfluxService, InfluxWrite } from '../../pipeline/nodes/outputs/influx-service.js';
import type { Services } from '../../pipeline/run/services.js';
import { customFunctionNodes } from '../../pipeline/v01/function-nodes.js';
import { readFolder } from '../external/sideload/folder.js';
import { handlers } from '../handlers/list.js';
import { syntaxOf } from '../handlers/syntax.js';
import { dryOutputs } from '../replays/dry-run.js';
import { WallClock } from '../wall-clock.js';

export interface Workbench {
  readonly catalog: Catalog;
  /** The present time. A task gets a clock of its own. */
  readonly clock: Clock;
  readonly functions?: Services['functions'];
}

export interface Listeners {
  onAlert(event: AlertEvent): void;
  onWrite?(write: InfluxWrite): void;
}

/** Only a server's configuration brings user-defined functions and nodes, and with them the right to run programs. */
export async function openWorkbench(configFile?: string): Promise<Workbench> {
  const clock = new WallClock();
  if (configFile !== undefined)
    return (await import('./configured.js')).configuredWorkbench(configFile, clock);
  const nodes = customFunctionNodes(() => undefined);
  return { clock, catalog: createCatalog({ nodes, handlers: handlers.map(syntaxOf) }) };
}

/** Nothing leaves the process. Any handler, endpoint and cluster is taken to exist. */
export function offlineServices({ catalog, functions }: Workbench, listeners: Listeners): Services {
  const influx: InfluxService = {
    reader() {
      throw new Error('InfluxDB is not asked offline');
    },
    open: () => ({
      createDatabase() {},
      write(write, done) {
        listeners.onWrite?.(write);
        done(true);
      },
      close: async () => {},
    }),
  };
  return {
    ...dryOutputs(anyEndpoint, influx),
    influx,
    functions: functions ?? { open: refuseFunction },
    sideload: localSideload(catalog.limits.nesting),
    alerts: {
      serverInfo: { hostname: 'localhost', clusterId: '', serverId: '' },
      open: () => ({ openAlert: () => undefined, collect: listeners.onAlert, close() {} }),
    },
  };
}

const anyEndpoint: HttpService = {
  endpoint: () => STAND_IN_ENDPOINT,
  open() {
    throw new Error('nothing is posted offline');
  },
};

const STAND_IN_ENDPOINT = { url: 'http://endpoint.invalid/', headers: new Map(), rowTemplate: undefined };

function refuseFunction(file: string): never {
  throw new Error(`to run ${file} it takes a configuration that sets [functions] dir`);
}

function localSideload(nesting: number): SideloadService {
  return {
    async open(source) {
      if (!/^file:/i.test(source)) throw new Error(`offline, only file: sources are read, and not ${source}`);
      const documents = await readFolder(fileURLToPath(source), nesting);
      return { documents: () => documents, close() {} };
    },
  };
}
