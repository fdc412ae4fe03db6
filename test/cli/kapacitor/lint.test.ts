import { expect, test } from 'vitest';
import { Shell } from './shell.js';

test('an error shows its place, an excerpt and a fix, and exits with 1', async () => {
  const { code, stdout } = await new Shell().run('lint -', [], '\uFEFFstream\r\n  |frm()\r\n');
  expect(code).toBe(1);
  expect(stdout).toMatch(
    /^standard input:2:4: error: .*\n {2}2 \| {3}\|frm\(\)\n.*\^\n {2}fix: did you mean \|from/,
  );
});

test('warnings fail only with -strict', async () => {
  const shell = new Shell();
  const file = shell.file('a.tick', 'stream|from()|alert().crit(lambda: TRUE)');
  expect(await shell.json(`lint ${shell.folder}`)).toMatchObject([
    { file, rule: 'no-receiver', line: 1, column: 15 },
  ]);
  expect((await shell.run('lint -strict', [file])).code).toBe(1);
});

test('a missing file and an empty folder fail', async () => {
  const shell = new Shell();
  const { code, stderr } = await shell.run('lint', [shell.folder, `${shell.folder}/no.tick`]);
  expect(code).toBe(3);
  expect(stderr).toMatch(/holds no \*\.tick\n.*no such file/);
});
