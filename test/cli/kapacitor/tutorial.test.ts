import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { type Shell, startShell } from './shell.js';

/** A block of code, with the file that the sentence before it ends in. */
const BLOCK = /(?:`([\w.]+)`:\n\n)?```(\w+)\n(.*?)```/gs;

const side = (diff: string, sign: string) =>
  diff.replace(/^(.)(.*\n)/gm, (_, own, line) => (own === sign ? line : ''));

async function runSession(session: string, shell: Shell) {
  for (const [, command, shown] of session.matchAll(/^\$ kapacitor (.*)\n((?:(?!\$ ).*\n)*)/gm)) {
    const words = command.split(' ').map((word) => (word.includes('.') ? join(shell.folder, word) : word));
    const { code, stdout, stderr } = await shell.run('', words);
    expect((stdout + stderr).replaceAll(`${shell.folder}/`, '')).toBe(shown);
    expect(code).toBe(shown.startsWith('FAIL') ? 1 : 0);
  }
}

test('the tutorial, followed to the letter, prints what it shows and ends in a running task', async () => {
  const { shell } = await startShell();
  for (const [, file, language, text] of readFileSync('docs/tutorial.md', 'utf8').matchAll(BLOCK)) {
    if (language === 'console') await runSession(text, shell);
    else if (language !== 'diff') shell.file(file, text);
    else
      shell.file(
        file,
        readFileSync(join(shell.folder, file), 'utf8').replace(side(text, '-'), side(text, '+')),
      );
  }
  expect(await shell.json('show disk')).toMatchObject({ executing: true });
});
