import { createCatalog } from '../pipeline/catalog.js';
import type { Catalog } from '../pipeline/graph/catalog.js';
import { customFunctionNodes } from '../pipeline/v01/function-nodes.js';
import type { ConfigSource } from './config/config.js';
import { deadmanSection } from './config/sections/deadman.js';
import { limitsOf } from './config/sections/limits.js';
import { handlers } from './handlers/list.js';
import { syntaxOf } from './handlers/syntax.js';
import { groupLimitsOf } from './operations/groups-section.js';
import type { loadUserDefined } from './udf/load.js';
import type { Functions } from './v01/functions.js';

/** All that a script on this server may use. */
export function catalogOf(
  config: ConfigSource,
  functions: Functions,
  userDefined: Awaited<ReturnType<typeof loadUserDefined>>,
): Catalog {
  return createCatalog({
    nodes: [...customFunctionNodes((file) => functions.problemWith(file)), ...userDefined.nodes],
    functions: userDefined.functions,
    handlers: handlers.map(syntaxOf),
    deadman: config.get(deadmanSection),
    limits: { ...limitsOf(config), ...groupLimitsOf(config) },
  });
}
