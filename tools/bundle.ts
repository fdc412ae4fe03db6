// Replaces the compiled programs with bundles, and builds the console.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { devNull } from 'node:os';
import { isAbsolute, join } from 'node:path';
import { build, type Plugin, type RolldownOutput } from 'rolldown';
import { type ESTree, Visitor } from 'rolldown/utils';
import { IMPORT_FUNCTION } from '../cli/daemon/compiled-script.js';
import { bundleConsole } from './bundle-console.js';
import { PROJECT_ROOT } from './daemon.js';
import { licencesOf } from './licences.js';

const COMPILED = join(PROJECT_ROOT, 'dist');
const FOLDER = join(COMPILED, 'cli');
const SERVER_SCRIPT = 'kapacitord-main.cjs';
/** The libraries that would slow every start. The others stay apart, and so does `level`, which has a native part. */
const BUNDLED_LIBRARIES = [
  'croner',
  'express',
  'fast-json-patch',
  'minimatch',
  're2js',
  'smol-toml',
  'uuid',
  'zod',
];

function isExternal(id: string, importer = ''): boolean {
  if (id.startsWith('.') || isAbsolute(id)) return false;
  const isFromLibrary = !importer.startsWith(COMPILED);
  return isBuiltin(id) || !(isFromLibrary || BUNDLED_LIBRARIES.includes(id));
}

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
  saveBytecodeOf(join(FOLDER, SERVER_SCRIPT));
  return bundle;
}

/** V8 compiles a function at its first call, and the `config` command calls most of those that a start needs. */
function saveBytecodeOf(script: string): void {
  const saver = join(COMPILED, 'tools/save-bytecode.js');
  // The bytecode holds only under the same flags, and most servers run with none.
  const neutral = Object.entries(process.env).filter(([name]) => !/^(NODE_OPTIONS$|KAPACITOR_)/.test(name));
  const env = Object.fromEntries(neutral);
  execFileSync(process.execPath, [saver, script, 'config', '-config', devNull], { env });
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
