import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { KAPACITORD } from '../../../tools/daemon.js';
import { scratchDaemon } from '../../support/scratch.js';

const NOTE_FULL_COLLECTIONS = `
const { PerformanceObserver, constants } = require('node:perf_hooks');
new PerformanceObserver((list) => {
  for (const { detail } of list.getEntries())
    if (detail.kind === constants.NODE_PERFORMANCE_GC_MAJOR) require('node:fs').appendFileSync('collections', 'x');
}).observe({ entryTypes: ['gc'] });`;

test('a gigabyte of writes sets off few full collections', async () => {
  const [node, program] = KAPACITORD;
  const { url, folder } = await scratchDaemon({
    command: [node, '--require', './note.cjs', program],
    config: '[journal]\nenabled = false',
    files: { 'note.cjs': NOTE_FULL_COLLECTIONS, collections: '' },
  });
  const body = Buffer.from(`# ${'x'.repeat(1000)}\n`.repeat(1000));
  async function write(count) {
    for (let left = count; left > 0; left--)
      expect((await fetch(`${url}/write?db=db`, { method: 'POST', body })).status).toBe(204);
  }
  await Promise.all([250, 250, 250, 250].map(write));
  // Two are usual. Left to itself, V8 makes 7 to 27.
  expect(readFileSync(join(folder, 'collections')).length).toBeLessThan(6);
});
