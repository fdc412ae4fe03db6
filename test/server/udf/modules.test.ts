import { writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { createCatalog } from '../../../pipeline/catalog.js';
import { declareModuleNode } from '../../../pipeline/udf/module-node.js';
import { moduleExports } from '../../../pipeline/udf/module-schema.js';
import { loadModuleNodes } from '../../../server/udf/module-nodes.js';
import { testCases, testRefusals } from '../../support/node-cases.js';
import { Rig } from '../../support/rig.js';
import { scratchFolder } from '../../support/scratch.js';

const WINDOW = "stream|from().groupBy('h')|window().period(10s).every(10s).align()";
const catalog = createCatalog({ nodes: await loadModuleNodes(['examples/module/nodes.mjs']) });

/** A catalog with a node `|own()`. */
function withNode(node: object) {
  const { nodes } = moduleExports.parse({ nodes: [{ name: 'own', ...node }] });
  return createCatalog({ nodes: nodes.map(declareModuleNode) });
}

testCases({
  'state is kept for each group': {
    catalog,
    script: "stream|from().groupBy('h')|smooth('v').as('s')",
    input: ['m,h=a v=4 1', 'm,h=b v=1 1', 'm,h=a v=8i 2'],
    output: ['m,h=a s=4,v=4 1', 'm,h=b s=1,v=1 1', 'm,h=a s=6,v=8i 2'],
  },
  'a point function starts each batch afresh, and a throw costs one point': {
    catalog,
    script: `${WINDOW}|smooth('v').as('s')`,
    input: ['m,h=a,k=x v=4 1', 'm,h=a w=0 2', 'm,h=a v=8 3', 'm,h=a v=2 10', 'm,h=a v=0 20'],
    output: [
      'batch m,h=a 10',
      '  m,h=a,k=x s=4,v=4 1',
      '  m,h=a s=6,v=8 3',
      'batch m,h=a 20',
      '  m,h=a s=2,v=2 10',
    ],
  },
  'a batch function that reduces gives a stream in the same groups': {
    catalog,
    script: `${WINDOW}|longestGap()|cumulativeSum('gap').as('sum')`,
    input: ['m,h=a v=1 1', 'm,h=a v=1 4', 'm,h=b v=1 5', 'm,h=a v=1 10', 'm,h=b v=1 10'],
    output: ['m,h=a sum=3000000000i 10', 'm,h=b sum=0i 10'],
  },
  'any other batch function gives a batch': {
    catalog: withNode({ batch: ({ points }) => points.toReversed() }),
    script: `${WINDOW}|own()`,
    input: ['m,h=a,k=x v=1 1', 'm,h=a v=2 2', 'm,h=a v=3 10'],
    output: ['batch m,h=a 10', '  m,h=a v=2 2', '  m,h=a,k=x v=1 1'],
  },
  'state may hold bigints, infinities and any text': {
    catalog: withNode({
      state: { least: Number.POSITIVE_INFINITY, texts: ['i1'] },
      point({ time, fields }, { state }) {
        const since = time - (state.time ?? 0n);
        state.time = time;
        state.least = Math.min(state.least, fields.v);
        return { fields: { since, least: state.least, text: state.texts[0] } };
      },
    }),
    script: 'stream|from()|own()',
    input: ['m v=5 1', 'm v=7 3'],
    output: ['m least=5,since=1000000000i,text="i1" 1', 'm least=5,since=2000000000i,text="i1" 3'],
  },
  'a function may return none, one or several, with any names': {
    catalog: withNode({
      point: (point) =>
        Object.values(point.fields).includes(0)
          ? undefined
          : [point, { ...point, measurement: 'n', tags: {}, time: 0n }],
    }),
    script: 'stream|from()|own()',
    input: ['m __proto__=0 1', 'm,constructor=a __proto__=9007199254740993i 2'],
    output: ['m,constructor=a __proto__=9007199254740993i 2', 'n __proto__=9007199254740993i 0'],
  },
  'settings come with their types and defaults': {
    catalog: withNode({
      args: { count: { type: 'int' }, text: { type: 'string', default: 'x' } },
      props: {
        wait: { type: 'duration' },
        on: { type: 'flag' },
        off: { type: 'flag' },
        yes: { type: 'bool', default: true },
      },
      point: (_, { settings }) => ({ fields: settings }),
    }),
    script: 'stream|from()|own(2).wait(1ms).on()',
    input: ['m v=1 1'],
    output: ['m count=2i,off=false,on=true,text="x",wait=1000000i,yes=true 1'],
  },
});

testRefusals(
  [
    ['stream|from()|smooth()', '|smooth() lacks a string'],
    ["stream|from()|smooth('v').alpha(1)", 'takes a float here, not an int'],
    ["stream|from()|smooth('v').alpha(2.0)", '|smooth() needs an alpha above 0 and at most 1'],
    ["stream|from()|smooth('v').alpah(0.1)", 'has no property .alpah'],
    ['stream|from()|longestGap()', 'takes batches, but gets a stream'],
  ],
  { catalog },
);

test.each([
  [
    () => [{ fields: { a: 1 } }, { fields: { b: null } }],
    'own returned a bad point: fields.b: expected a finite',
  ],
  [() => ({ fields: {}, time: 5 }), 'time: expected nanoseconds as a bigint'],
  [() => ({ field: {} }), 'Unrecognized key: "field"'],
  [() => Promise.reject(new Error('late')), 'own returned a promise'],
])('a wrong result costs one point: %s', async (wrong, text) => {
  const own = withNode({ point: (point) => (point.fields.v === 1 ? wrong() : point) });
  const rig = await Rig.start('stream|from()|own()', { catalog: own });
  await rig.play('m v=1 1', 'm v=2 2');
  expect(rig.output).toEqual(['m v=2 2']);
  expect(rig.logs.map(({ err }) => err)).toEqual([expect.stringContaining(text)]);
});

test('a function cannot change what other branches see', async () => {
  const point = (given) =>
    Object.assign(given.tags, { h: 'z' }) && Object.assign(given.fields, { v: 0 }) && given;
  const rig = await Rig.start('var a = stream|from()\na|own()\na|shift(1s)', {
    catalog: withNode({ point }),
  });
  await rig.play('m,h=a v=1 1');
  expect(rig.output).toEqual(['m,h=a v=1 2']);
});

test('state that is no JSON is reported, and the task is still saved', async () => {
  const own = withNode({ point: (_, { state }) => void Object.assign(state, { seen: new Set() }) });
  const rig = await Rig.start('stream|from()|own()', { catalog: own });
  await rig.play('m v=1 1');
  expect(rig.task.save().head.nodes).toHaveLength(3);
  expect(rig.logs[0]?.err).toContain('cannot be saved: "seen" is neither JSON nor a bigint');
});

describe('loading', () => {
  function fileWith(source: string, name = 'own nodes.mjs') {
    const file = `${scratchFolder()}/${name}`;
    writeFileSync(file, source);
    return file;
  }
  const exporting = (members: string) => `export const nodes = [{ name: 'own', point() {}, ${members} }];`;

  test.each([
    ['throw new Error("no luck")', 'cannot be loaded: no luck'],
    ['export const other = 1', 'nodes: expected an exported list of nodes'],
    [exporting('name: "a-b"'), 'nodes[0].name: expected a letter'],
    [exporting('name: "Window"'), 'nodes[0].name: Window is a built-in node'],
    [exporting('point: undefined'), 'nodes[0]: needs a point or a batch function'],
    [exporting('async point() {}'), 'nodes[0].point: expected a function that is neither async'],
    [exporting('prop: {}'), 'nodes[0]: Unrecognized key: "prop"'],
    [exporting('props: 5'), 'nodes[0].props: expected an object'],
    [exporting('props: { n: { type: "int", default: 1 } }'), 'nodes[0].props.n.default: expected a bigint'],
    [exporting('args: { n: { type: "number" } }'), 'nodes[0].args.n.type: '],
    [exporting('args: { 1: { type: "int" } }'), 'nodes[0].args.1: expected a letter'],
    [exporting('args: { n: { type: "int" } }, props: { n: { type: "flag" } }'), 'props.n: is also the name'],
    [exporting('state: { seen: new Map() }'), 'nodes[0].state: expected nothing but JSON'],
    [exporting('reduces: true'), 'nodes[0].reduces: needs a batch function'],
  ])('refuses %s', async (source, text) => {
    const file = fileWith(source);
    const loading = loadModuleNodes([file]);
    await expect(loading).rejects.toThrow(`the module ${file} `);
    await expect(loading).rejects.toThrow(text);
  });

  test('names a file that is missing, and the file that has a name already', async () => {
    const file = fileWith(exporting(''));
    await expect(loadModuleNodes([`${file}x`])).rejects.toThrow(`${file}x cannot be loaded: ENOENT`);
    await expect(loadModuleNodes([file, fileWith(exporting(''))])).rejects.toThrow(
      `already a node of ${file}`,
    );
  });

  test('takes CommonJS too', async () => {
    const file = fileWith("module.exports = { nodes: [{ name: 'own', point() {} }] };", 'nodes.cjs');
    expect((await loadModuleNodes([file])).map(({ name }) => name)).toEqual(['own']);
  });
});
