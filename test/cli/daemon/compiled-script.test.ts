import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runScript, saveBytecode } from '../../../cli/daemon/compiled-script.js';
import { scratchFolder } from '../../support/scratch.js';

const exportsOf = createRequire(import.meta.url);

function savedScript(source: string): string {
  const file = join(scratchFolder(), 'script.cjs');
  writeFileSync(file, source);
  saveBytecode(file, runScript(file));
  return file;
}

test('a script runs from its saved bytecode', () => {
  const file = savedScript('exports.value = 1;');
  expect(runScript(file).cachedDataRejected).toBe(false);
  expect(exportsOf(file)).toEqual({ value: 1 });
});

test('an edit counts even if it keeps the length', () => {
  const file = savedScript('exports.value = 1;');
  writeFileSync(file, 'exports.value = 2;');
  runScript(file);
  expect(exportsOf(file)).toEqual({ value: 2 });
});

test.each([
  ['damaged', (file) => writeFileSync(file, readFileSync(file).fill(7, 100))],
  ['empty', (file) => writeFileSync(file, '')],
  ['missing', (file) => rmSync(file)],
] satisfies [string, (file: string) => void][])('%s bytecode is not used', (_, spoil) => {
  const file = savedScript('exports.value = 1;');
  spoil(`${file}.bytecode`);
  expect(runScript(file).cachedDataRejected).toBeUndefined();
  expect(exportsOf(file)).toEqual({ value: 1 });
});
