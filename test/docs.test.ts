import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { generatedFiles } from '../tools/docs/generated.js';

const pages = readdirSync('docs')
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`);

test.each(generatedFiles())('%s is up to date; if not, run `npm run docs`', (path, text) => {
  expect(readFileSync(path, 'utf8')).toBe(text);
});

test.each(['README.md', 'CONTRIBUTING.md', ...pages])('the links in %s lead somewhere', (page) => {
  const targets = [...readFileSync(page, 'utf8').matchAll(/\]\((?!https?:|#)([^)#\s]+)[^)]*\)/g)].map(
    ([, target]) => target,
  );
  expect(targets.filter((target) => !existsSync(join(dirname(page), target)))).toEqual([]);
});

test('the README lists every page', () => {
  const readme = readFileSync('README.md', 'utf8');
  expect(pages.filter((page) => !readme.includes(`(${page})`))).toEqual([]);
});
