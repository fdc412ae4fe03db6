import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createCatalog } from '../../../pipeline/catalog.js';
import { customFunctionNodes } from '../../../pipeline/v01/function-nodes.js';
import { expectOutput, outputOf } from '../../support/node-cases.js';
import { exampleFunctions } from '../v01/example-functions.js';

const catalog = createCatalog({ nodes: customFunctionNodes(() => undefined) });
const options = { catalog, services: { functions: exampleFunctions } };
const declarations = [...catalog.nodes.values(), ...catalog.shorthands.values()];

/** The example's lines in any order and number, at times that mostly rise, with pauses between them. */
function inputsLike(lines: readonly string[]) {
  const withoutTimes = lines
    .filter((line) => !line.startsWith('wait '))
    .map((line) => line.replace(/ \d+$/, ''));
  const step = fc.tuple(fc.constantFrom(...withoutTimes, 'wait 7s'), fc.integer({ min: -2, max: 8 }));
  return fc.array(step, { maxLength: 30, size: 'max' }).map((steps) => {
    let time = 100;
    return steps.map(([line, gap]) => {
      time += gap;
      return line.startsWith('wait ') ? line : `${line} ${time}`;
    });
  });
}

describe.each(declarations)('$name', ({ name, example }) => {
  test('does what its example shows', async () => {
    expect(example.script).toContain(`|${name}(`);
    await expectOutput({ ...example, ...options });
  });

  test('gives the same output when it is saved and restored anywhere', async () => {
    const cutPoints = fc.array(fc.nat(30), { minLength: 1, maxLength: 4 });
    const property = fc.asyncProperty(inputsLike(example.input), cutPoints, async (input, cuts) => {
      const run = { script: example.script, input, ...options };
      expect(
        await outputOf(
          run,
          cuts.toSorted((a, b) => a - b),
        ),
      ).toEqual(await outputOf(run));
    });
    await fc.assert(property, { numRuns: 20 });
  });
});
