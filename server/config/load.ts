import { isUtf8 } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { parse, TomlError } from 'smol-toml';
import { messageOf } from '../../pipeline/errors.js';
import { CEILINGS } from '../../pipeline/limits.js';
import { toUtf8 } from '../../pipeline/text/encoding.js';
import { lookAlikeHint } from '../../pipeline/text/look-alikes.js';
import { didYouMean } from '../../pipeline/text/suggest.js';
import { Refused } from '../errors.js';
import { refuseBareDurations } from './bare-durations.js';
import { Config } from './config.js';
import { Environment } from './environment.js';
import { defaultsOf, isPlainTable, type PlainTable, type Section } from './section.js';
import { sections } from './sections/list.js';
import { unsupportedFeature } from './unsupported.js';

type Variables = Readonly<Record<string, string | undefined>>;

export interface LoadedConfig {
  readonly config: Config;
  /** One for each section, key or variable that has no effect. */
  readonly warnings: readonly string[];
}

/** The first of the flag, `$KAPACITOR_CONFIG_PATH`, and the usual places that hold something. */
export function findConfigFile(flag: string | undefined, variables: Variables): string | undefined {
  const usual = [join(homedir(), '.kapacitor', 'kapacitor.conf'), '/etc/kapacitor/kapacitor.conf'];
  return flag || variables.KAPACITOR_CONFIG_PATH || usual.find(holdsSomething);
}

function holdsSomething(file: string): boolean {
  try {
    return statSync(file).size > 0;
  } catch {
    return false;
  }
}

export function readConfigFile(file: string): string {
  try {
    const bytes = toUtf8(readFileSync(file));
    if (isUtf8(bytes)) return bytes.toString();
    throw new Error(
      `${file}, line ${firstLineNotUtf8(bytes)}: the text is not UTF-8; save the file as UTF-8`,
    );
  } catch (error) {
    throw new Refused(`cannot read the configuration file: ${messageOf(error)}`);
  }
}

function firstLineNotUtf8(bytes: Buffer): number {
  // Latin-1 keeps every byte as it is.
  const lines = bytes.toString('latin1').split('\n');
  return lines.findIndex((line) => !isUtf8(Buffer.from(line, 'latin1'))) + 1;
}

/** The environment lies over the TOML, and `flags`, tables by section, over both. Throws `Refused`. */
export function loadConfig(
  toml: string,
  variables: Variables = {},
  flags: ReadonlyMap<Section, PlainTable> = new Map(),
): LoadedConfig {
  const environment = new Environment(variables);
  const document = parseToml(toml);
  const warnings: string[] = [];
  const written = new Map<Section, unknown>();
  for (const section of sections) {
    const inFile = section.name
      ? (document[section.name] ?? section.whenAbsent)
      : topLevelOf(document, warnings);
    const plain = environment.overlay(section, withDefaults(section, inFile, warnings));
    written.set(section, isPlainTable(plain) ? { ...plain, ...flags.get(section) } : plain);
  }
  warnings.push(...environment.unused.map((name) => `the variable ${name} names no setting, and is ignored`));
  refuseBareDurations(written);
  return { config: Config.check(written), warnings };
}

function parseToml(toml: string): PlainTable {
  try {
    return parse(toml, { maxDepth: CEILINGS.nesting });
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    // The library's message goes on to quote the lines around the fault, which may hold a secret.
    const reason = error.message.split('\n')[0]?.replace('Invalid TOML document: ', '');
    const hint = lookAlikeHint(toml.split('\n')[error.line - 1] ?? '');
    throw new Refused(`line ${error.line}, column ${error.column}: ${reason}${hint}`);
  }
}

function topLevelOf(document: PlainTable, warnings: string[]): PlainTable {
  const known = sections.map(({ name }) => name);
  const entries = Object.entries(document).filter(([name]) => !known.includes(name));
  const isSection = ([, value]: [string, unknown]): boolean =>
    isPlainTable(Array.isArray(value) ? value[0] : value);
  for (const [name] of entries.filter(isSection)) {
    const lacking = unsupportedFeature(name);
    const outcome = lacking
      ? `is ignored: ${lacking}`
      : `is not used, and is ignored${didYouMean(name, known, (near) => `[${near}]`)}`;
    warnings.push(`the section [${name}] ${outcome}`);
  }
  return Object.fromEntries(entries.filter((entry) => !isSection(entry)));
}

/** A single `[table]` may stand where a `[[list]]` is expected. */
function withDefaults(section: Section, inFile: unknown, warnings: string[]): unknown {
  const defaults = defaultsOf(section.element);
  const fill = (table: unknown): unknown => fillTable(table, defaults, section.name, warnings);
  return section.elementKey ? [inFile].flat().map(fill) : fill(inFile);
}

function fillTable(table: unknown, defaults: PlainTable, path: string, warnings: string[]): unknown {
  const known = Object.keys(defaults);
  if (!isPlainTable(table) || known.length === 0) return table;
  const pathTo = (key: string): string => (path ? `${path}.${key}` : key);
  for (const key of Object.keys(table).filter((written) => !known.includes(written))) {
    warnings.push(`the key ${pathTo(key)} is not used, and is ignored${didYouMean(key, known)}`);
  }
  const filled = Object.entries(defaults).map(([key, byDefault]) => {
    const value = table[key] ?? byDefault;
    return [key, isPlainTable(byDefault) ? fillTable(value, byDefault, pathTo(key), warnings) : value];
  });
  return Object.fromEntries(filled);
}
