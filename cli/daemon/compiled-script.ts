// Runs a CommonJS script from bytecode that the build has saved beside it, which Node 20 cannot do by itself.
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire, Module } from 'node:module';
import { dirname } from 'node:path';
import { Script } from 'node:vm';
import { crc32 } from 'node:zlib';

/** Saved bytecode cannot use `import()`, so the script calls a function of this name instead. */
export const IMPORT_FUNCTION = 'importFromScript';

const CHECKSUM_SIZE = 4;

const bytecodeFile = (file: string): string => `${file}.bytecode`;

/** It holds the functions that have run so far. */
export function saveBytecode(file: string, script: Script): void {
  const bytecode = script.createCachedData();
  const checksum = Buffer.alloc(CHECKSUM_SIZE);
  checksum.writeUInt32BE(crc32(bytecode, crc32(readFileSync(file))));
  writeFileSync(bytecodeFile(file), Buffer.concat([checksum, bytecode]));
}

/** It compiles the source if the bytecode is missing, or is for another source, version of Node or flags. */
function loadScript(file: string): Script {
  const source = readFileSync(file);
  const text = `(function (exports, require, module, __filename, __dirname, ${IMPORT_FUNCTION}) {${source}\n})`;
  return new Script(text, { filename: file, cachedData: savedBytecode(file, source) });
}

export function runScript(file: string): Script {
  const script = loadScript(file);
  const require = createRequire(file);
  // The parts that it loads later get what they share with it by `require`.
  const module = Object.assign(new Module(file), { filename: file, loaded: true });
  require.cache[file] = module;
  const importModule = (specifier: string): Promise<unknown> => import(specifier);
  script.runInThisContext()(module.exports, require, module, file, dirname(file), importModule);
  return script;
}

/** V8 checks its version and flags, but of the source only the length, and the bytecode not at all. */
function savedBytecode(file: string, source: Buffer): Buffer | undefined {
  try {
    const saved = readFileSync(bytecodeFile(file));
    const bytecode = saved.subarray(CHECKSUM_SIZE);
    return saved.readUInt32BE() === crc32(bytecode, crc32(source)) ? bytecode : undefined;
  } catch {
    return undefined;
  }
}
