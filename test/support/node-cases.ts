import { expect, test } from 'vitest';
import { z } from 'zod';
import type { Example } from '../../pipeline/graph/declaration.js';
import { savedTask } from '../../pipeline/run/saved-task.js';
import { VirtualClock } from '../../pipeline/virtual-clock.js';
import { compile, Rig, type RigOptions } from './rig.js';

export type NodeCase = Example & RigOptions;

/** Plays the input and stops the task. At each of `cuts` the task is saved, and a new engine restores it. */
export async function outputOf({ script, input, ...options }: Omit<NodeCase, 'output'>, cuts: number[] = []) {
  const graph = compile(script, options);
  const output: string[] = [];
  let rig = new Rig(options);
  await rig.start(graph);
  let played = 0;
  for (const cut of cuts) {
    await rig.play(...input.slice(played, cut));
    played = cut;
    const { head, pieces } = rig.task.snapshot();
    output.push(...rig.output);
    // As in a server, the task works on before its snapshot is written.
    await rig.play(...input.slice(cut));
    const state = JSON.parse(JSON.stringify(z.encode(savedTask, { head, pieces: [...pieces] })));
    rig = new Rig(options, new VirtualClock(head.savedAt));
    await rig.start(graph, state);
  }
  await rig.play(...input.slice(played));
  await rig.task.stop();
  return [...output, ...rig.output];
}

/** The script gives the output, and gives it too if the task is saved and restored before any one step. */
export async function expectOutput(nodeCase: NodeCase) {
  expect(await outputOf(nodeCase)).toEqual(nodeCase.output);
  for (let cut = 0; cut <= nodeCase.input.length; cut++) {
    expect(await outputOf(nodeCase, [cut]), `restored after ${cut} steps`).toEqual(nodeCase.output);
  }
}

/** One test for each case, by its name. */
export function testCases(cases: Record<string, NodeCase>) {
  test.each(Object.entries(cases))('%s', (_, nodeCase) => expectOutput(nodeCase));
}

/** One test for each script, which must be refused with an error that holds the text. */
export function testRefusals(refusals: [script: string, text: string][], options?: RigOptions) {
  test.each(refusals)('refuses %s', (script, text) => {
    expect(() => compile(script, options)).toThrow(text);
  });
}
