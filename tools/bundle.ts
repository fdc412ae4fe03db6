// Replaces the compiled programs with bundles, and builds the console.
import { writeFileSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { build } from 'rolldown';
import { bundleConsole } from './bundle-console.js';
import { PROJECT_ROOT } from './daemon.js';
import { licencesOf } from './licences.js';

const FOLDER = join(PROJECT_ROOT, 'dist/cli');
/** Libraries of very many files that face no network. The others stay apart, so that `npm update` reaches them. */
const BUNDLED_LIBRARIES = ['zod', 'uuid'];
/** As a chunk, it would pull the parser of line protocol, which it shares, out of the server's one file. */
const BITFLOW_READER = join(PROJECT_ROOT, 'dist/server/inputs/bitflow/samples.js');

/** V8 does not fold constants or inline as well across ES modules, and loading hundreds of them slows the start. */
async function bundleProgram(name: string): Promise<string[]> {
  const { output } = await build({
    input: join(FOLDER, `${name}.js`),
    platform: 'node',
    external: (id) =>
      id === BITFLOW_READER || (!id.startsWith('.') && !isAbsolute(id) && !BUNDLED_LIBRARIES.includes(id)),
    output: { dir: FOLDER, chunkFileNames: `${name}-[name].js` },
  });
  return output.flatMap((file) => (file.type === 'chunk' ? file.moduleIds : []));
}

const modules: string[] = [];
for (const name of ['kapacitord', 'kapacitor', 'bitflow-pipeline'])
  modules.push(...(await bundleProgram(name)));
writeFileSync(join(FOLDER, 'licences.txt'), licencesOf(modules));
await bundleConsole();
