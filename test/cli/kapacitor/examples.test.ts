import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { findFiles } from '../../../server/offline/files.js';
import { needProgram } from '../../support/programs.js';
import { Shell } from './shell.js';

test.for(await findFiles('.', /\.tick$/))(
  '%s has a test that passes, and no lint',
  async (script, context) => {
    if (script.includes('v0.1')) needProgram('python3', context);
    const shell = new Shell();
    const config = join(dirname(script), 'kapacitor.conf');
    expect(await shell.ok('lint', script, ...(existsSync(config) ? ['-config', config] : []))).toBe('');
    expect(await shell.run('test', [script.replace(/tick$/, 'test.yaml')])).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/ passed, 0 failed\n$/),
    });
  },
);
