import { dirname, isAbsolute, join, parse } from 'node:path';
import { messageOf } from '../../../pipeline/errors.js';
import { compileScript } from '../../../pipeline/graph/compile.js';
import { Time } from '../../../pipeline/model/time.js';
import { ScriptError } from '../../../pipeline/text/script-error.js';
import { VirtualClock } from '../../../pipeline/virtual-clock.js';
import { findFiles, readTextFile } from '../files.js';
import { homeOf } from '../task-facts.js';
import { openWorkbench, type Workbench } from '../workbench.js';
import { TestDocument } from './document.js';
import { feedOf } from './feed.js';
import { BadTest, type TestCase } from './format.js';
import { judge, refuseName } from './judge.js';
import { observe } from './observe.js';
import { TestReader } from './points.js';
import { typedVars } from './vars.js';

export interface Outcome {
  readonly file: string;
  /** Empty where the whole file is broken. */
  readonly name: string;
  /** A broken test could not be run. */
  readonly status: 'passed' | 'failed' | 'broken';
  readonly report: string;
  readonly seconds: number;
}

interface Suite {
  readonly document: TestDocument;
  readonly scriptFile: string;
  readonly script: string;
  readonly workbench: Workbench;
}

const TEST_FILE = /\.test\.ya?ml$/;

/** Runs the tests in files and folders. `config` serves the files that name none. A path without a test is broken. */
export async function* runTests(paths: readonly string[], config?: string): AsyncGenerator<Outcome> {
  for (const path of paths) {
    try {
      const files = await findFiles(path, TEST_FILE);
      if (files.length === 0) throw new Error('it holds no *.test.yaml');
      for (const file of files) yield* runFile(file, config);
    } catch (error) {
      yield broken(path, error);
    }
  }
}

function broken(file: string, error: unknown): Outcome {
  return { file, name: '', status: 'broken', report: messageOf(error), seconds: 0 };
}

async function* runFile(file: string, config: string | undefined): AsyncGenerator<Outcome> {
  let suite: Suite;
  try {
    suite = await openSuite(file, config);
  } catch (error) {
    return yield broken(file, error);
  }
  for (const [index, test] of suite.document.content.tests.entries()) {
    const began = performance.now();
    const verdict = await verdictOn(test, index, suite);
    yield { file, name: test.name, ...verdict, seconds: (performance.now() - began) / 1000 };
  }
}

async function openSuite(file: string, commonConfig: string | undefined): Promise<Suite> {
  const document = new TestDocument(file, await readTextFile(file));
  const { script, config } = document.content;
  const beside = (path: string): string => (isAbsolute(path) ? path : join(dirname(file), path));
  const scriptFile = script ? beside(script) : `${file.replace(/(\.test)?\.ya?ml$/, '')}.tick`;
  const workbench = await openWorkbench(config ? beside(config) : commonConfig);
  return { document, scriptFile, script: await readTextFile(scriptFile), workbench };
}

async function verdictOn(
  test: TestCase,
  index: number,
  suite: Suite,
): Promise<Pick<Outcome, 'status' | 'report'>> {
  const { document, scriptFile } = suite;
  try {
    const lines = await run(test, suite);
    if (lines.length === 0) return { status: 'passed', report: '' };
    return { status: 'failed', report: [`at ${document.placeOf(['tests', index])}`, ...lines].join('\n') };
  } catch (error) {
    if (error instanceof ScriptError) return { status: 'broken', report: `${scriptFile}, ${error.message}` };
    if (!(error instanceof BadTest)) return { status: 'broken', report: messageOf(error) };
    const [key, name] = error.path;
    const isFilesVar = key === 'vars' && !test.vars?.has(String(name));
    const path = isFilesVar ? error.path : ['tests', index, ...error.path];
    return { status: 'broken', report: document.fault(path, error.message, error.innerLine) };
  }
}

async function run(test: TestCase, { document, scriptFile, script, workbench }: Suite): Promise<string[]> {
  const options = { catalog: workbench.catalog, clock: new VirtualClock(test.start ?? Time.EPOCH) };
  const vars = typedVars(new Map([...(document.content.vars ?? []), ...(test.vars ?? [])]), script, options);
  const graph = compileScript(script, { ...options, vars });
  const nodeNames = graph.nodes.slice(1).map(({ name }) => name);
  const watched = [...(test.expect.nodes?.keys() ?? [])];
  for (const name of watched) if (!nodeNames.includes(name)) refuseName(['expect', 'nodes', name], nodeNames);
  const reader = new TestReader(test, homeOf(graph));
  const feed = await feedOf(test, graph, reader);
  return judge(
    test,
    await observe(feed, { taskId: parse(scriptFile).name, graph, workbench, watched }),
    reader,
  );
}
