import { PRECISIONS } from '../../pipeline/line-protocol/precision.js';
import { UsageError } from '../flags.js';
import { localCommand } from './support/command.js';
import { STANDARD_INPUT } from './support/files.js';
import { SCRIPT_FLAGS } from './support/offline.js';

export const backtest = localCommand({
  name: 'backtest',
  doc: `Shows the alerts that a script would have raised on past data.
With -input it needs no server. With -past it runs on the server's history and, given -task and an edit, shows what that changes.
It sends nothing out.`,
  flags: {
    tick: { value: 'FILE', doc: 'The script.' },
    task: { value: 'ID', doc: 'A task of the server. -tick, -vars and -dbrp are an edit of it.' },
    past: { value: 'DURATION', doc: "How far back in the server's history to begin." },
    input: {
      value: 'FILE',
      doc: 'Line protocol or CSV, which may be gzipped, or a recording. With -, standard input.',
    },
    precision: {
      value: 'UNIT',
      doc: 'Of the timestamps. By default ns for line protocol, and auto for CSV.',
      choices: [...PRECISIONS, 'auto'],
    },
    sort: { doc: 'Puts the points in time order first, as an export by series needs.' },
    measurement: {
      value: 'NAME',
      doc: 'For CSV without such a column. By default the one that the script reads.',
    },
    tag: {
      value: 'COLUMN',
      doc: 'A column of CSV that is a tag. By default all that hold text.',
      isRepeated: true,
    },
    ...SCRIPT_FLAGS,
    json: { doc: 'Prints a line of JSON for each event, and no totals.' },
  },
  examples: [
    'backtest -tick cpu_high.tick -input monday.lp.gz',
    'backtest -tick disk.tick -input export.csv -sort',
    'backtest -task cpu_high -tick new.tick -past 6h',
  ],
  async run({ flags, terminal, connect }) {
    const { tick, input, task, past } = flags;
    if (input === undefined) {
      if (past === undefined) throw new UsageError('missing -input or -past');
      if ((task ?? tick) === undefined) throw new UsageError('missing -task or -tick');
      const { backtestOnServer } = await import('./support/backtest-server.js');
      return backtestOnServer({ ...flags, past }, await connect(), terminal);
    }
    if ((task ?? past) !== undefined) throw new UsageError('-input does not go with -task or -past');
    if (tick === undefined) throw new UsageError('missing -tick');
    if (tick === STANDARD_INPUT && input === STANDARD_INPUT)
      throw new UsageError('only one of -tick and -input can be standard input');
    const { backtestFile } = await import('./support/backtest-file.js');
    await backtestFile({ ...flags, tick, input }, terminal);
  },
});
