import { copyFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'rolldown';
import { PROJECT_ROOT } from './daemon.js';
import { licencesOf } from './licences.js';

const SOURCE = join(PROJECT_ROOT, 'console');
const TARGET = join(PROJECT_ROOT, 'dist/console');
const STYLES = [
  join(PROJECT_ROOT, 'node_modules/uplot/dist/uPlot.min.css'),
  ...['base', 'controls', 'layout', 'tables', 'parts'].map((name) => join(SOURCE, `styles/${name}.css`)),
];

/** Makes dist/console. The editor and the charts become chunks of their own. */
export async function bundleConsole(): Promise<void> {
  rmSync(TARGET, { recursive: true, force: true });
  const { output } = await build({
    input: join(SOURCE, 'main.tsx'),
    platform: 'browser',
    tsconfig: join(SOURCE, 'tsconfig.json'),
    output: {
      dir: TARGET,
      minify: true,
      postBanner: '/*! The licences of the libraries in here: licences.txt */',
    },
  });
  const modules = output.flatMap((file) => (file.type === 'chunk' ? file.moduleIds : []));
  writeFileSync(join(TARGET, 'licences.txt'), licencesOf(modules));
  writeFileSync(join(TARGET, 'style.css'), STYLES.map((file) => readFileSync(file, 'utf8')).join('\n'));
  for (const name of ['index.html', 'icon.svg']) copyFileSync(join(SOURCE, name), join(TARGET, name));
}
