// A backtest on the points of a file. Slow to load: import it where it is used.
import { parse } from 'node:path';
import { compileScript } from '../../../pipeline/graph/compile.js';
import { backtest } from '../../../server/offline/backtest.js';
import { BadLines } from '../../../server/offline/input/bad-lines.js';
import { type InputOptions, openInput } from '../../../server/offline/input/open.js';
import type { FlagValues } from '../../flags.js';
import { EXIT, Exit } from './failures.js';
import { fileLabel, readText, STANDARD_INPUT } from './files.js';
import { counted, type SCRIPT_FLAGS, setUp } from './offline.js';
import type { Terminal } from './terminal.js';
import { Timeline } from './timeline.js';

interface Request extends FlagValues<typeof SCRIPT_FLAGS>, Pick<InputOptions, 'precision' | 'measurement'> {
  readonly tick: string;
  readonly input: string;
  readonly tag: readonly string[];
  readonly sort: boolean;
  readonly json: boolean;
}

export async function backtestFile(request: Request, terminal: Terminal): Promise<void> {
  const { tick, input, precision, measurement } = request;
  const workbench = await setUp(request, terminal);
  const graph = compileScript(await readText(tick, terminal), workbench);
  const badLines = new BadLines();
  const options = { graph, badLines, precision, measurement, tags: request.tag, sorts: request.sort };
  const bytes = input === STANDARD_INPUT ? terminal.host.stdin : undefined;
  const timeline = new Timeline(terminal, request.json);
  const { extent, notes } = await backtest(await openInput(fileLabel(input), options, bytes), {
    taskId: parse(tick).name,
    graph,
    workbench,
    show: (events, { finest }) => timeline.show(events, finest),
  });
  const { points, first, last } = extent;
  if (points > 0) await timeline.showTotals(`${counted(points, 'point')} from ${first} to ${last}`);
  for (const line of [...notes, ...badLines.describe(fileLabel(input))]) terminal.report(line);
  if (points === 0) throw new Error(`${fileLabel(input)} holds no points`);
  if (badLines.count > 0) throw new Exit(EXIT.failed);
}
