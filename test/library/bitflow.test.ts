import { expect, test } from 'vitest';
import * as bitflow from '../../library/bitflow/index.js';
import { csv, filesHere, linesOf, workIn } from '../server/bitflow/support.js';

const { BatchFeatureScaler, Fork, ForkTag, MultiplexDistributor, Pipeline, Registry, RoundRobinDistributor } =
  bitflow;
const DATA = ['time,tags,v', '1,tagName=key1,2', '2,tagName=key2,5', '3,tagName=key1,4'];
const sampleOf = (value: number) => ({
  time: 1n,
  tags: new Map([['a', 'b']]),
  header: ['v'],
  values: [value],
});

test('exports only what is promised', () => {
  expect(Object.keys(bitflow).sort().join(' ')).toBe(
    'BatchFeatureScaler Fork ForkTag MultiplexDistributor Pipeline Registry RoundRobinDistributor ScriptError parse scan',
  );
});

test('a pipeline writes a histogram and its results', async () => {
  workIn({ 'path/to/data.csv': csv(...DATA) });
  await new Pipeline()
    .inputCsv('path/to/data.csv')
    .HistogramAlgorithm('visualization/output')
    .outputCsv('output/results.csv')
    .runAndWait();
  expect(linesOf('output/results.csv')).toEqual(DATA);
  expect(linesOf('visualization/output').at(-1)).toBe('v,4.7,5,1');
});

test('a fork by tag scales each key in its own way', async () => {
  workIn({ 'data.csv': csv(...DATA) });
  const forkTag = new ForkTag('tagName');
  forkTag.setSubPipelines([
    ['key1', new Pipeline().step(new BatchFeatureScaler.MinMax())],
    ['key2', new Pipeline().step(new BatchFeatureScaler.Standardize())],
  ]);
  await new Pipeline().inputCsv('data.csv').step(new Fork(forkTag)).outputCsv('results.csv').runAndWait();
  expect(linesOf('results.csv').slice(1)).toEqual([
    '1,tagName=key1,0',
    '3,tagName=key1,1',
    '2,tagName=key2,0',
  ]);
});

const branches = [
  ['2', new Pipeline()],
  ['1', new Pipeline().step('sum')],
] as const;

test.each([
  [new Fork(new MultiplexDistributor().setSubPipelines(branches)), [1, 2, 4, 7]],
  [new Fork(new RoundRobinDistributor().setSubPipelines(branches)), [1, 2, 4]],
  [new Fork({ distribute: () => [1] }, branches), [7]],
])("a program's samples go through fork %# to its own step", async (fork, expected) => {
  const seen: unknown[] = [];
  await new Pipeline()
    .inputSamples([1, 2, 4].map(sampleOf))
    .step(fork)
    .step({ process: (sample) => void seen.push(sample) })
    .runAndWait();
  expect(seen).toEqual(expected.map(sampleOf));
});

test('a wrong pipeline is refused before anything is opened', async () => {
  workIn({ 'data.csv': csv(...DATA) });
  const pipeline = new Pipeline().inputCsv('data.csv').outputBinary('out').step('pick', { percent: 7 });
  await expect(pipeline.runAndWait()).rejects.toThrow(
    "the parameter percent of pick: expected 0 to 1, not '7'",
  );
  expect(() => pipeline.inputBinary('x')).toThrow('one input');
  expect(() => new Pipeline().step(new Fork(new ForkTag('t').setSubPipelines([['k', pipeline]])))).toThrow(
    'cannot have an input',
  );
  expect(filesHere()).toEqual(['data.csv']);
});

test('a script is scanned, parsed, verified and built', async () => {
  workIn({ 'in.csv': csv(...DATA) });
  const script = 'in.csv -> `my "special" avg`()';
  expect(bitflow.scan(script)[2]).toEqual({
    type: 'quoted',
    text: 'my "special" avg',
    at: { line: 1, column: 11 },
    start: 10,
    end: 28,
  });
  const tree = bitflow.parse(script);
  const registry = new Registry();
  expect(() => registry.verify(tree)).toThrow(bitflow.ScriptError);
  registry.register('my "special" avg', {
    kind: 'stepBuilder',
    build: (_, stages) => void stages.step('avg'),
  });
  await registry.makePipeline(tree).outputCsv('out.csv').runAndWait();
  expect(linesOf('out.csv')[2]).toBe('2,tagName=key2,5,3.5');
  expect(() => registry.register('avg', { kind: 'stepBuilder', build() {} })).toThrow('is taken');
});
