import { PRECISIONS } from '../../pipeline/line-protocol/precision.js';
import { UsageError } from '../flags.js';
import { localCommand } from './support/command.js';
import { STANDARD_INPUT } from './support/files.js';
import { SCRIPT_FLAGS } from './support/offline.js';

export const backtest = localCommand({
  name: 'backtest',
  doc: `Shows the alerts that a script would have raised on past data.
It needs no server, and sends nothing out.`,
  flags: {
    tick: { value: 'FILE', doc: 'The script.', isRequired: true },
    input: {
      value: 'FILE',
      doc: 'Line protocol or CSV, which may be gzipped, or a recording. With -, standard input.',
      isRequired: true,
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
  ],
  async run({ flags, terminal }) {
    if (flags.tick === STANDARD_INPUT && flags.input === STANDARD_INPUT)
      throw new UsageError('only one of -tick and -input can be standard input');
    const { backtestFile } = await import('./support/backtest-file.js');
    await backtestFile(flags, terminal);
  },
});
