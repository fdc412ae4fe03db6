import { readFileSync, symlinkSync } from 'node:fs';
import { Readable, Writable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { csv, eventually, filesHere, linesOf, run, start, through, undated, workIn } from './support.js';

const A = ['time,tags,v', '1,host=a,1', '2,host=b,3'];
const B = ['time,tags,v', '3,host=a,5'];

test('a sink passes samples on, and both formats copy exactly', async () => {
  workIn({ 'a.csv': csv(...A) });
  await run('a.csv -> deep/b.bin -> avg() -> c.csv');
  await run('deep/b.bin -> back.csv -> bin+file://x.dat');
  expect(linesOf('c.csv')).toEqual(['time,tags,v,v_avg', '1,host=a,1,1', '2,host=b,3,2']);
  expect(readFileSync('back.csv', 'utf8')).toBe(csv(...A));
  expect(readFileSync('x.dat')).toEqual(readFileSync('deep/b.bin'));
});

test.each(['{ avg() ; max() }', 'multiplex(num=2) { avg() ; max() }'])(
  '%s gives a file for each header',
  async (fork) => {
    workIn({ 'input.csv': csv(...A), 'output-1.csv': 'mine' });
    await run(`input.csv -> ${fork} -> output.csv`);
    expect(linesOf('output.csv')).toEqual(['time,tags,v,v_avg', '1,host=a,1,1', '2,host=b,3,2']);
    expect(linesOf('output-1.csv')).toEqual(['mine']);
    expect(linesOf('output-2.csv')).toEqual(['time,tags,v,v_max', '1,host=a,1,1', '2,host=b,3,3']);
  },
);

test('files are read in turn, and may be named in a tag', async () => {
  workIn({ 'a.csv': csv(...A), 'b.csv': csv(...B), 'none.csv': '' });
  const { stdout } = await run(['-source-tag', 'host', 'b.csv', 'none.csv', 'a.csv', '->', 'csv://-']);
  expect(undated(stdout).slice(1)).toEqual(['3,host=b.csv,5', '1,host=a.csv,1', '2,host=a.csv,3']);
});

test('without samples, or for a script that is wrong, no file is made or deleted', async () => {
  workIn({ 'a.csv': csv(...A), 'old.csv': 'x' });
  expect((await run('a.csv -> drop() -> out.csv; empty://x -> out.csv; avg() -> out.csv')).code).toBe(0);
  expect((await run('a.csv -> /dev/null -> empty://x')).code).toBe(0);
  expect((await run(['-files-clean', 'a.csv -> old.csv -> nothing()'])).code).toBe(1);
  expect(filesHere()).toEqual(['a.csv', 'old.csv']);
});

test('flags append to files, or delete them first', async () => {
  workIn({ 'a.csv': csv(...A).trim(), 'out.csv': 'x', 'out-7.csv': 'x', 'out-x.csv': 'x' });
  await run(['-files-clean', 'a.csv -> out.csv']);
  expect([filesHere(), linesOf('out.csv')]).toEqual([['a.csv', 'out-x.csv', 'out.csv'], A]);
  await run(['-files-append', 'a.csv -> strip() -> a.csv']);
  expect(linesOf('a.csv')).toEqual([...A, 'time,tags', '1,host=a', '2,host=b']);
});

test('a template gives a file for each value, which cannot leave the folder', async () => {
  workIn({ 'a.csv': csv(...A, '4,host=../up,1', '5,host=a,2') });
  await run(`a.csv -> "files://out/\${host}.csv"`);
  expect(filesHere('out')).toEqual(['.._up.csv', 'a.csv', 'b.csv']);
  expect(linesOf('out/a.csv')).toEqual(['time,tags,v', '1,host=a,1', '5,host=a,2']);
});

test('bad data ends the run, and what came before it is written', async () => {
  workIn({ 'bad.csv': csv(...A, '3,,x'), 'b.csv': csv(...B) });
  const { code, stderr } = await run('bad.csv b.csv -> out.csv');
  expect([code, stderr]).toEqual([
    1,
    'bitflow-pipeline: bad.csv: line 4: expected a number for v, not "x"\n',
  ]);
  expect(linesOf('out.csv')).toEqual(A);
  expect(await run('missing.csv')).toMatchObject({ code: 1, stderr: expect.stringContaining('missing.csv') });
  expect(await run('b.csv -> b.csv/out.csv')).toMatchObject({ code: 1 });
  const robust = await run(['-files-robust', 'missing.csv bad.csv b.csv -> csv://-']);
  expect([robust.code, undated(robust.stdout)]).toEqual([0, [...A, B[1]]]);
});

test('a run that is kept alive flushes when it is stopped', async () => {
  workIn({ 'a.csv': csv(...A) });
  const { stop } = start(['-files-keep-alive', 'a.csv -> copy.csv -> sum() -> sum.csv']);
  await eventually(() => expect(linesOf('copy.csv')).toEqual(A));
  expect(filesHere()).toEqual(['a.csv', 'copy.csv']);
  expect((await stop()).code).toBe(0);
  expect(linesOf('sum.csv')).toEqual(['time,tags,v', '2,host=b,4']);
});

test('the box shows the newest sample', async () => {
  const { stdout } = await run('std://- -> box://-', { stdin: csv(...A) });
  expect(stdout).toMatch(/^=+ 1970-01-01 00:00:02 \(host=b\) =+\nv = 3.0000\n$/);
});

test.each(['noop()', 'decouple(buf=500)'])('a slow sink slows the source through %s', async (step) => {
  const block = Buffer.from(csv(...Array(1000).fill('1,,1')));
  const bytes = { read: 0, written: 0, mostBetween: 0 };
  function* blocks() {
    yield Buffer.from('time,tags,v\n');
    for (; bytes.read < 100 * block.length; bytes.read += block.length) yield block;
  }
  const stdout = new Writable({
    async write(chunk, _, done) {
      for (let turn = 0; turn < 20; turn++) await nextTurn();
      bytes.mostBetween = Math.max(bytes.mostBetween, bytes.read - bytes.written);
      bytes.written += chunk.length;
      done();
    },
  });
  await run(`- -> ${step} -> csv://-`, { stdin: Readable.from(blocks(), { objectMode: false }), stdout });
  expect(bytes.written).toBe(bytes.read + 'time,tags,v\n'.length);
  expect(bytes.mostBetween).toBeLessThan(bytes.read / 5);
});

test.each([
  ['a.csv -> avg() -> keep.csv -> a.csv', 'would delete the input a.csv'],
  ['./keep-1.csv -> keep.csv', 'would delete the input ./keep-1.csv'],
  ['link.csv -> keep.csv', 'would delete the input link.csv'],
  [`a.csv -> "files://\${host}.csv"`, 'would delete the input a.csv'],
  ['a.csv typo.csv -> keep.csv', 'typo.csv: ENOENT'],
  ['. -> keep.csv', 'it is a folder; nothing is deleted'],
])('-files-clean deletes nothing for %s', async (script, reason) => {
  workIn({ 'a.csv': csv(...A), 'keep.csv': csv(...B), 'keep-1.csv': csv(...B) });
  symlinkSync('keep.csv', 'link.csv');
  expect(await run(['-files-clean', script])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(reason),
  });
  expect(['a.csv', 'keep.csv', 'keep-1.csv'].map(linesOf)).toEqual([A, B, B]);
});

test('-files-clean logs what it deletes, and -files-robust needs one readable input', async () => {
  workIn({ 'a.csv': csv(...A), 'out.csv': 'x', 'out-1.csv': 'x' });
  expect((await run(['-files-clean', '-files-robust', 'typo.csv -> out.csv'])).code).toBe(1);
  const { code, stderr } = await run(['-files-clean', '-files-robust', 'typo.csv a.csv -> out.csv']);
  expect([code, stderr.match(/(?<=msg=deleted file=)\S+/g)?.sort()]).toEqual([0, ['out-1.csv', 'out.csv']]);
});

const FORMATS = ['csv', 'bin', 'lp', 'text'];

test.each(FORMATS)('a file of %s takes no other format', async (own) => {
  workIn({ 'a.csv': csv(...A) });
  const append = (format: string) => run(['-files-append', `a.csv -> ${format}://mix`]);
  await append(own);
  const once = readFileSync('mix');
  for (const other of FORMATS.filter((format) => format !== own)) {
    expect((await append(other)).stderr).toContain(`cannot append ${other} to mix, which holds ${own}`);
  }
  await append(own);
  expect(readFileSync('mix')).toEqual(Buffer.concat([once, once]));
});

test('two sinks cannot append different formats to one file', async () => {
  workIn({ 'a.csv': csv(...A) });
  const { stderr } = await run(['-files-append', 'a.csv -> mix -> bin://./mix']);
  expect(stderr).toContain('cannot append bin to ./mix, which holds csv');
});

test('the log tells why a file has another name', async () => {
  workIn({ 'a.csv': csv(...A), 'out.csv': 'x' });
  const { stderr } = await run('a.csv -> { avg(); max() } -> out.csv');
  expect(stderr).toMatch(/the file exists" file=out-1.csv\n.*another header" file=out-2.csv/);
});

test('a step that fails names its place and the sample', async () => {
  const { stderr } = await run('- -> noop()\n  -> lp://-', { stdin: 'time,v\n9999-01-01,1\n' });
  expect(stderr).toMatch(
    /cannot hold the time.*\(script line 2, column 6, at the sample of 9999-01-01 00:00:00\)/,
  );
});

test('blanks around the items of a list do not count', async () => {
  expect(await through('remap(header="b, a")', ['time,a,b', '1,2,3'])).toEqual(['time,tags,b,a', '1,,3,2']);
});
