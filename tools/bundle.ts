// Replaces the compiled server with one file that holds all the project's own modules. V8 does not fold constants
// or inline as well across ES modules, and loading hundreds of them slows the start. Then builds the console.
import { isAbsolute, join } from 'node:path';
import { build } from 'rolldown';
import { bundleConsole } from './bundle-console.js';
import { PROJECT_ROOT } from './daemon.js';

await build({
  input: join(PROJECT_ROOT, 'dist/cli/kapacitord.js'),
  platform: 'node',
  external: (id) => !id.startsWith('.') && !isAbsolute(id),
  output: { dir: join(PROJECT_ROOT, 'dist/cli'), chunkFileNames: 'kapacitord-[name].js' },
});
await bundleConsole();
