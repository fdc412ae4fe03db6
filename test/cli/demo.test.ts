import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { expect, onTestFinished, test } from 'vitest';
import { formatScript } from '../../index.js';

test('the demo shows alerts going CRITICAL and back to OK, and an address that answers', async () => {
  const demo = spawn(process.execPath, ['dist/tools/demo.js'], { stdio: ['ignore', 'pipe', 'inherit'] });
  onTestFinished(() => void demo.kill());
  const lines: string[] = [];
  for await (const line of createInterface(demo.stdout)) {
    if (line.includes('Ctrl-C')) break;
    lines.push(line);
  }
  const levelsOf = (id: string) =>
    lines.filter((line) => line.includes(id)).map((line) => line.trim().split(/\s+/)[1]);
  expect(levelsOf('errors/web-2')).toEqual(['CRITICAL', 'OK']);
  expect(levelsOf('cpu/web-2')).toEqual(['WARNING', 'CRITICAL', 'WARNING', 'OK']);
  const { series } = await (await fetch(/http\S+/.exec(lines.at(-1) ?? '')?.[0] ?? '')).json();
  expect(series).toHaveLength(3);
  const page = await fetch(lines.at(-2)?.replace('The console: ', '') ?? '');
  expect(await page.text()).toContain('<title>Farad</title>');
  demo.kill('SIGINT');
  expect(await once(demo, 'exit')).toEqual([0, null]);
});

const scripts = readdirSync('examples/tasks').filter((file) => file.endsWith('.tick'));

test.each(scripts)('%s is formatted', (file) => {
  const script = readFileSync(`examples/tasks/${file}`, 'utf8');
  expect(formatScript(script)).toBe(script);
});
