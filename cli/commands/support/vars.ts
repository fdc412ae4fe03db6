import type { Var } from '../../client/index.js';
import { fileLabel, readText } from './files.js';
import type { Terminal } from './terminal.js';

export async function readVars(file: string, terminal: Terminal): Promise<Record<string, Var>> {
  const [{ readJson }, { byName, firstFault }, { scriptVar }] = await Promise.all([
    import('../../../server/external/sideload/json.js'),
    import('../../client/lenient.js'),
    import('../../client/answers.js'),
  ]);
  const vars = byName(scriptVar).safeParse(readJson(await readText(file, terminal), fileLabel(file)));
  if (!vars.success) throw new Error(`${fileLabel(file)}: ${firstFault(vars.error)}`);
  return vars.data;
}
