import { bitflowPage } from './bitflow-page.js';
import { exampleConfig } from './example-config.js';
import { functionsPage } from './functions-page.js';
import { handlersPage } from './handlers-page.js';
import { nodesPage } from './nodes-page.js';

/** The files that follow from the declarations, by their paths in the project. */
export function generatedFiles(): [path: string, text: string][] {
  const files = {
    'docs/nodes.md': nodesPage(),
    'docs/functions.md': functionsPage(),
    'docs/handlers.md': handlersPage(),
    'docs/bitflow-steps.md': bitflowPage(),
    'kapacitor.conf.example': exampleConfig(),
  };
  return Object.entries(files).map(([path, text]) => [path, `${text}\n`]);
}
