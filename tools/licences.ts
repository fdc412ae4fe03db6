import { readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { PROJECT_ROOT } from './daemon.js';

/** The notices of the packages that these bundled modules belong to. */
export function licencesOf(modules: readonly string[]): string {
  const packages = new Map<string, string>();
  for (const module of modules) {
    const [folder, name] = /^.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(module.replaceAll('\\', '/')) ?? [];
    // The project may itself lie in a node_modules.
    if (folder && name && relative(PROJECT_ROOT, folder) !== '') packages.set(name, folder);
  }
  const notices = [...packages].map(([name, folder]) => {
    const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
    if (!file) throw new Error(`${name} is bundled, but has no licence file`);
    return `${name}\n\n${readFileSync(join(folder, file), 'utf8').trim()}\n`;
  });
  return notices.sort().join('\n-----\n\n');
}
