import { expect, test } from 'vitest';
import { fuzz } from '../../tools/fuzz/fuzz.js';
import { isPlainError } from '../../tools/fuzz/target.js';
import { targets } from '../../tools/fuzz/targets/list.js';

const options = { seed: 1, mostInputs: 100, patienceMs: 20_000 };

test.each(targets)('$name has no fault in a short run', async (target) => {
  const { accepted, findings } = await fuzz(target, options);
  expect(findings).toEqual([]);
  expect(accepted).toBeGreaterThan(0);
});

const targetOf = (run: (input: Buffer) => void) => ({
  name: 't',
  seeds: () => ['a'],
  run,
  isRefusal: isPlainError,
});

test('a crash is found, and the same again with the same seed', async () => {
  const target = targetOf((input) => void new Array(2 - input.length));
  const outcome = await fuzz(target, options);
  expect(outcome.findings).toMatchObject([{ problem: expect.stringContaining('Invalid array length') }]);
  expect(await fuzz(target, options)).toEqual(outcome);
});

test('a loop that never ends is found', async () => {
  const target = targetOf((input) => {
    while (input.toString() !== 'a');
  });
  const { findings } = await fuzz(target, { seed: 1, mostInputs: 3, patienceMs: 10 });
  expect(findings).toMatchObject([{ problem: expect.stringContaining('hang') }]);
});
