import { resolve } from 'node:path';
import { z } from 'zod';
import type { Registry } from '../../../pipeline/bitflow/registry.js';
import { importModule } from '../../udf/import-module.js';
import type { RunOptions } from '../options.js';
import { declarePlugin } from './declare.js';

/** Registers each export of the module that is a plug-in. */
export async function loadPlugins(path: string, registry: Registry, log: RunOptions['log']): Promise<void> {
  const exported = await importModule(resolve(path), z.record(z.string(), z.unknown()));
  let count = 0;
  for (const [name, candidate] of Object.entries(exported)) {
    const declaration = declarePlugin(name, candidate);
    if (typeof declaration === 'string') {
      const level = resemblesPlugin(candidate) ? 'warn' : 'debug';
      log(level, 'an export is no plug-in', { module: path, export: name, reason: declaration });
      continue;
    }
    count++;
    const fields = { module: path, name: declaration.name };
    if (registry.add(declaration)) log('debug', 'plug-in registered', fields);
    else log('warn', 'a plug-in is left out, as its name is taken', fields);
  }
  if (count === 0) log('warn', 'a module has no plug-ins; -v tells why', { module: path });
}

function resemblesPlugin(candidate: unknown): boolean {
  if (typeof candidate !== 'object' || candidate === null) return false;
  return ['kind', 'create', 'build', 'process', 'distribute'].some((key) => key in candidate);
}
