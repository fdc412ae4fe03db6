import { once } from 'node:events';
import { readdirSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { newFile } from '../../store/recordings/new-file.js';
import { scratchFolder } from '../support/scratch.js';

test('a file that is given up and removed at once does not appear later', async () => {
  const folder = scratchFolder();
  const stream = newFile(`${folder}/part`).destroy();
  rmSync(`${folder}/part`);
  await once(stream, 'close');
  expect(readdirSync(folder)).toEqual([]);
});
