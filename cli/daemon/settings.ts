import { findConfigFile, type LoadedConfig, loadConfig, readConfigFile } from '../../server/config/load.js';
import type { PlainTable, Section } from '../../server/config/section.js';
import { loggingSection } from '../../server/config/sections/logging.js';
import { restrictSection } from '../../server/config/sections/restrict.js';
import { topLevel } from '../../server/config/sections/top-level.js';
import { Refused } from '../../server/errors.js';

export interface ConfigFlags {
  readonly config?: string;
  readonly hostname?: string;
  readonly 'log-file'?: string;
  readonly 'log-level'?: string;
  readonly 'disable-handlers'?: string;
  readonly 'blacklist-cidrs'?: string;
}

/** The configuration that the file, the environment and the flags give together. */
export function configFrom(flags: ConfigFlags): LoadedConfig {
  const file = findConfigFile(flags.config, process.env);
  const toml = file === undefined ? '' : readConfigFile(file);
  const overrides = new Map<Section, PlainTable>([
    [topLevel, given({ hostname: flags.hostname })],
    [loggingSection, given({ file: flags['log-file'], level: flags['log-level'] })],
    [
      restrictSection,
      given({
        'disable-handlers': listIn(flags['disable-handlers']),
        'blacklist-cidrs': listIn(flags['blacklist-cidrs']),
      }),
    ],
  ]);
  try {
    return loadConfig(toml, process.env, overrides);
  } catch (error) {
    if (!(error instanceof Refused)) throw error;
    const separator = error.message.includes('\n') ? '\n' : ' ';
    throw new Error(`bad configuration${file ? ` (${file})` : ''}:${separator}${error.message}`);
  }
}

function listIn(text: string | undefined): string[] | undefined {
  return text?.match(/[^\s,]+/g) ?? undefined;
}

function given(table: PlainTable): PlainTable {
  return Object.fromEntries(Object.entries(table).filter(([, value]) => value));
}
