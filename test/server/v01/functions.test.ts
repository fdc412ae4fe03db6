import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { createCatalog } from '../../../pipeline/catalog.js';
import { SECOND } from '../../../pipeline/model/duration.js';
import { customFunctionNodes } from '../../../pipeline/v01/function-nodes.js';
import { VirtualClock } from '../../../pipeline/virtual-clock.js';
import { Functions } from '../../../server/v01/functions.js';
import { stateOf } from '../../support/restarts.js';
import { compile, Rig } from '../../support/rig.js';
import { scratchFolder } from '../../support/scratch.js';

const until = (check: () => void) => vi.waitFor(check, { timeout: 10_000, interval: 10 });

async function start(script: string, dir: string) {
  const clock = new VirtualClock();
  const functions = new Functions({ dir, timeout: 10 * SECOND }, clock);
  const catalog = createCatalog({ nodes: customFunctionNodes((file) => functions.problemWith(file)) });
  const rig = new Rig({ catalog, services: { functions } }, clock);
  await rig.start(compile(script, { catalog }));
  onTestFinished(() => rig.task.stop());
  return rig;
}

/** Maps each point with Python that has `line`, `request`, the first point's `fields`, and `answer`. */
function startPython(body: string, args = '') {
  const dir = scratchFolder();
  const program = `import json, os, sys, time
def answer(**fields): print(json.dumps({"points": [{"fields": fields}]}))
for line in sys.stdin:
    request = json.loads(line)
    fields = request["points"][0]["fields"]
${body.replace(/^/gm, '    ')}
`;
  writeFileSync(join(dir, 'f.py'), program);
  return start(`stream|from().groupBy('host')|mapFunc('f.py'${args})`, dir);
}

const errorsOf = (rig: Rig) => rig.statistics('mapFunc2').errors;
const logged = (rig: Rig) => rig.logs.map(({ err, text }) => err ?? text).join('\n');

test.each(customFunctionNodes(() => undefined))('$name does what its example shows', async ({ example }) => {
  const rig = await start(example.script, 'examples/v0.1/functions');
  for (const line of example.input) rig.write(line);
  await rig.task.stop();
  expect(rig.output).toEqual(example.output);
});

describe('the protocol', () => {
  test('sends the documented request', async () => {
    const rig = await startPython('answer(line=line.strip())', ", 'a', 1, 2.0, TRUE");
    rig.write('cpu,host=a,dc=b f=1,i=1i 1');
    await rig.task.stop();
    const request =
      '{"args":["a",1,2.0,true],"name":"cpu","tags":{"host":"a"},"time":1000000000,' +
      '"points":[{"time":1000000000,"tags":{"dc":"b","host":"a"},"fields":{"f":1.0,"i":1}}]}';
    expect(rig.output).toEqual([`cpu,dc=b,host=a line=${JSON.stringify(request)} 1`]);
  });

  test('keeps ints, floats, texts, names and times exact', async () => {
    const rig = await startPython(`request["points"][0]["time"] += 1\nprint(json.dumps(request))`);
    const times: string[] = [];
    rig.task.observe('mapFunc2', ({ time }) => times.push(String(time.toNanos())));
    const fields = '__proto__=true,big=9223372036854775807i,small=0.00000001,text="é 1 \\" 2",whole=3';
    rig.write(`cpu,host=a ${fields} 1700000000`);
    await rig.task.stop();
    expect(rig.output).toEqual([`cpu,host=a ${fields} 1700000000`]);
    expect(times).toEqual(['1700000000000000001']);
  });

  test("keeps the group's tags, and leaves out nulls and empty points", async () => {
    const points = '[{"tags": {"host": "x", "k": "v"}, "fields": {"a": 1, "b": None}}, {"fields": {}}]';
    const rig = await startPython(`print(json.dumps({"points": ${points}}))`);
    rig.write('cpu,host=a,dc=b f=1 1');
    await rig.task.stop();
    expect(rig.output).toEqual(['cpu,host=a,k=v a=1i 1']);
  });

  test('counts a reported error, and goes on with the same process', async () => {
    const rig = await startPython(`seen = globals().get("seen", 0) + 1
if seen == 2: print('{"error": "too odd"}')
else: answer(seen=seen)`);
    rig.write('cpu,host=a f=1 1\ncpu,host=a f=1 2\ncpu,host=a f=1 3');
    await rig.task.stop();
    expect(rig.output).toEqual(['cpu,host=a seen=1i 1', 'cpu,host=a seen=3i 3']);
    expect(errorsOf(rig)).toBe(1);
    expect(logged(rig)).toContain('f.py: too odd');
  });
});

describe('a function that fails', () => {
  test.each([
    ['raise ValueError("boom")', 'f.py exited with status 1: ValueError: boom'],
    ['print("hello")', 'f.py wrote a line that is not JSON: hello'],
    ['print("{}")', 'f.py gave a bad answer: points'],
    ['answer(a=[1])', 'expected a number, a string'],
    ['answer(a=2**63)', 'does not fit in 64 bits'],
  ])('by %s is counted, and started anew after a pause', async (failure, message) => {
    const rig = await startPython(`if fields["bad"]: ${failure}\nelse: answer(ok=True)`);
    rig.write('cpu,host=a bad=true 0\ncpu,host=a bad=false 0');
    await until(() => expect(errorsOf(rig)).toBe(1));
    expect(logged(rig)).toContain(message);
    expect(rig.output).toEqual([]);
    await rig.play('wait 1s');
    await until(() => expect(rig.output).toEqual(['cpu,host=a ok=true 0']));
  });

  test('between two questions is counted too', async () => {
    const rig = await startPython('answer(ok=True)\nsys.exit(3)');
    rig.write('cpu,host=a f=1 0');
    await until(() => expect(logged(rig)).toContain('f.py exited with status 3'));
    expect(rig.output).toEqual(['cpu,host=a ok=true 0']);
  });

  const HANG = 'print(os.getpid(), file=sys.stderr)\ntime.sleep(600)';

  async function pidOf(rig: Rig) {
    await until(() => expect(logged(rig)).toMatch(/^\d+/));
    return Number.parseInt(logged(rig), 10);
  }

  const expectGone = (pid: number) => until(() => expect(() => process.kill(pid, 0)).toThrow('ESRCH'));

  test('to answer in time is ended', async () => {
    const rig = await startPython(HANG);
    rig.write('cpu,host=a f=1 0');
    const pid = await pidOf(rig);
    await rig.play('wait 10s');
    expect(logged(rig)).toContain('f.py gave no answer within 10s');
    await expectGone(pid);
  });

  test('holds up neither memory nor a stop', async () => {
    const rig = await startPython(HANG);
    rig.write('cpu,host=a f=1 0\n'.repeat(10_005));
    expect(errorsOf(rig)).toBe(5);
    const pid = await pidOf(rig);
    const stopped = rig.task.stop();
    await rig.play('wait 0s', 'wait 10s');
    await stopped;
    expect(errorsOf(rig)).toBe(10_005);
    await expectGone(pid);
  });
});

describe('the functions folder', () => {
  function folders() {
    const root = scratchFolder();
    const dir = join(root, 'functions');
    mkdirSync(join(dir, 'sub'), { recursive: true });
    for (const file of ['outside.py', 'functions/sub/in.py', 'functions/notes.txt'])
      writeFileSync(join(root, file), '');
    symlinkSync(join(root, 'outside.py'), join(dir, 'out.py'));
    symlinkSync(root, join(dir, 'up'));
    symlinkSync('sub/in.py', join(dir, 'alias.py'));
    return { root, dir, functions: new Functions({ dir, timeout: SECOND }, new VirtualClock()) };
  }

  test.each([
    ['../outside.py', 'outside the functions folder'],
    ['../absent.py', 'outside the functions folder'],
    ['$ROOT/outside.py', 'outside the functions folder'],
    ['out.py', 'outside the functions folder'],
    ['up/outside.py', 'outside the functions folder'],
    ['absent.py', 'no such file'],
    ['sub', 'not a file'],
    ['notes.txt', 'neither executable nor a .py file'],
  ])('refuses %s', (file, problem) => {
    const { root, functions } = folders();
    expect(functions.problemWith(file.replace('$ROOT', root))).toContain(problem);
  });

  test.each(['./sub/in.py', 'alias.py', '$ROOT/functions/sub/in.py'])('allows %s', (file) => {
    const { root, functions } = folders();
    expect(functions.problemWith(file.replace('$ROOT', root))).toBeUndefined();
  });

  test('runs any executable, whatever its name', async () => {
    const { dir } = folders();
    const program = `#!/bin/sh\nwhile read -r line; do echo '{"points":[{"fields":{"n":1}}]}'; done\n`;
    writeFileSync(join(dir, '-my $one; two'), program, { mode: 0o755 });
    const rig = await start('stream.reduce(loadReduceFunc("-my $one; two"))', dir);
    rig.write('cpu f=1 1');
    await rig.task.stop();
    expect(rig.output).toEqual(['cpu n=1i 1']);
  });
});

test('a question that is open at a shutdown is asked again after it', async () => {
  const before = await startPython('print("asked", file=sys.stderr, flush=True); time.sleep(60)');
  before.write('m v=1 1\nm v=2 2');
  await until(() => expect(logged(before)).toContain('asked'));
  const suspended = before.task.suspend();
  await before.play('wait 0s', 'wait 5s', 'wait 1s');
  await suspended;
  const state = stateOf(before.task);
  before.task.release();
  const after = await startPython('answer(w=fields["v"])');
  await after.task.stop();
  await after.start(after.task.graph, state);
  await after.task.caughtUp();
  expect([errorsOf(before), after.output]).toEqual([0, ['m w=1 1', 'm w=2 2']]);
});
