// Replaces the compiled programs with bundles, and builds the console.
import { writeFileSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { build, type Plugin, type RolldownOutput } from 'rolldown';
import { type ESTree, Visitor } from 'rolldown/utils';
import { IMPORT_FUNCTION, saveBytecode } from '../cli/daemon/compiled-script.js';
import { bundleConsole } from './bundle-console.js';
import { PROJECT_ROOT } from './daemon.js';
import { licencesOf } from './licences.js';

const FOLDER = join(PROJECT_ROOT, 'dist/cli');
const SERVER_SCRIPT = 'kapacitord-main.cjs';
/** Libraries that are slow to load and face no network. The others stay apart, so that `npm update` reaches them. */
const BUNDLED_LIBRARIES = ['zod', 'uuid', 'croner', 'smol-toml', 'fast-json-patch', 're2js'];

const isExternal = (id: string): boolean =>
  !id.startsWith('.') && !isAbsolute(id) && !BUNDLED_LIBRARIES.includes(id);

const withoutImportExpressions: Plugin = {
  name: 'without-import-expressions',
  renderChunk(code, { isEntry }) {
    if (!isEntry) return undefined;
    const found: ESTree.ImportExpression[] = [];
    new Visitor({ ImportExpression: (node) => found.push(node) }).visit(this.parse(code));
    return found.reduceRight(
      (text, { start }) => text.slice(0, start) + IMPORT_FUNCTION + text.slice(start + 'import'.length),
      code,
    );
  },
};

/** V8 does not fold constants or inline as well across ES modules, and loading hundreds of them slows the start. */
function bundleProgram(name: string): Promise<RolldownOutput> {
  return build({
    input: join(FOLDER, `${name}.js`),
    platform: 'node',
    external: isExternal,
    output: { dir: FOLDER, chunkFileNames: `${name}-[name].js` },
  });
}

/** The server is a script, since only that can be compiled beforehand. In ASCII it takes half the memory. */
async function bundleServer(): Promise<RolldownOutput> {
  const bundle = await build({
    input: join(FOLDER, 'daemon/main.js'),
    platform: 'node',
    external: isExternal,
    preserveEntrySignatures: 'allow-extension',
    plugins: [withoutImportExpressions],
    output: {
      dir: FOLDER,
      entryFileNames: SERVER_SCRIPT,
      chunkFileNames: 'kapacitord-[name].cjs',
      format: 'cjs',
      strict: true,
      charset: 'ascii',
      comments: false,
    },
  });
  saveBytecode(join(FOLDER, SERVER_SCRIPT));
  return bundle;
}

const bundles = [
  await bundleServer(),
  await bundleProgram('kapacitor'),
  await bundleProgram('bitflow-pipeline'),
];
const modules = bundles.flatMap(({ output }) =>
  output.flatMap((file) => (file.type === 'chunk' ? file.moduleIds : [])),
);
writeFileSync(join(FOLDER, 'licences.txt'), licencesOf(modules));
await bundleConsole();
