import { Writable } from 'node:stream';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Log } from '../../server/log.js';

test('an error that keeps coming is logged at a bounded rate and counted, and others are not held back', () => {
  vi.useFakeTimers({ toFake: ['performance'] });
  onTestFinished(() => void vi.useRealTimers());
  const lines: string[] = [];
  const write = (line, _, done) => done(void lines.push(String(line)));
  const log = new Log(new Writable({ write }), 'info');
  for (let count = 0; count < 1000; count++) log.write('error', 'a request failed', { err: `no. ${count}` });
  expect(lines).toHaveLength(60);
  log.write('error', 'a request failed', { task: 'other', err: 'x' });
  vi.advanceTimersByTime(60_000);
  log.write('error', 'a request failed', { err: 'again' });
  expect(lines.slice(60)).toEqual([
    expect.stringContaining('task=other'),
    expect.stringContaining('err=again repeats_not_logged=940'),
  ]);
});
