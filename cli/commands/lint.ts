import type { Finding } from '../../pipeline/lint/lint.js';
import { decodeText } from '../../pipeline/text/encoding.js';
import { ScriptError } from '../../pipeline/text/script-error.js';
import { JSON_FLAG, localCommand } from './support/command.js';
import { Exit, runAll } from './support/failures.js';
import { fileLabel, readBytes, STANDARD_INPUT } from './support/files.js';
import { counted, FOUND_FAULTS, SCRIPT_FLAGS, setUp } from './support/offline.js';

const MODULE_ADVICE = 'if a module adds it, give -config with the file that names the module';

export const lint = localCommand({
  name: 'lint',
  doc: `Checks scripts for errors and classic mistakes, without a server.
A folder is searched for *.tick, and - is standard input. Errors exit with 1.`,
  args: ['FILE...'],
  flags: { strict: { doc: 'Warnings exit with 1 too.' }, ...SCRIPT_FLAGS, ...JSON_FLAG },
  examples: ['lint tasks', 'lint -vars disk.json threshold.tick'],
  async run({ args: [paths], flags, terminal }) {
    const [{ lint: findingsIn }, { findFiles }, workbench] = await Promise.all([
      import('../../pipeline/lint/lint.js'),
      import('../../server/offline/files.js'),
      setUp(flags, terminal),
    ]);
    const all: (Finding & { file: string })[] = [];
    const lintPath = async (path: string): Promise<void> => {
      const files = path === STANDARD_INPUT ? [path] : await findFiles(path, /\.tick$/);
      if (files.length === 0) throw new Error('it holds no *.tick');
      for (const file of files) {
        const source = decodeText(await readBytes(file, terminal));
        for (const finding of findingsIn(source, { ...workbench, assumesFunctions: !flags.config })) {
          all.push({ file: fileLabel(file), ...finding });
          if (!flags.json) await terminal.print(describe(fileLabel(file), finding, source));
        }
      }
    };
    const steps = paths.map((path) => ({ subject: fileLabel(path), run: () => lintPath(path) }));
    await runAll(terminal, steps).finally(() => flags.json && terminal.printJson(all));
    const errors = all.filter(({ severity }) => severity === 'error').length;
    if (!flags.json && all.length > 0)
      await terminal.print(`${counted(errors, 'error')}, ${counted(all.length - errors, 'warning')}`);
    if ((flags.strict ? all.length : errors) > 0) throw new Exit(FOUND_FAULTS);
  },
});

function describe(file: string, finding: Finding, source: string): string {
  const { line, column, severity, message, rule } = finding;
  const fix = finding.fix || (message.startsWith('there is no node') && MODULE_ADVICE);
  const { excerpt } = new ScriptError(message, finding, source);
  const heading = `${file}:${line}:${column}: ${severity}: ${message} [${rule}]`;
  return `${[heading, excerpt, fix && `  fix: ${fix}`].filter(Boolean).join('\n')}\n`;
}
