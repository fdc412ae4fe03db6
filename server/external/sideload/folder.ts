import { readdir, readFile, realpath, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import type { SideloadDocument, SideloadDocuments } from '../../../pipeline/nodes/external/services.js';
import { objectAsMap } from '../../../pipeline/schemas.js';
import { decodeText } from '../../../pipeline/text/encoding.js';
import { readJson } from './json.js';
import { readYaml } from './yaml.js';

const DOCUMENT_NAME = /\.(json|yml|yaml)$/;

const keysAndValues = objectAsMap(z.unknown());

/** The documents below a folder, by relative path. An error names the file and the line. */
export async function readFolder(folder: string, nesting: number): Promise<SideloadDocuments> {
  const documents = new Map<string, SideloadDocument>();
  for await (const path of documentPaths(folder, []))
    documents.set(path, await readDocument(join(folder, path), nesting));
  return documents;
}

/** Follows links, since a mounted ConfigMap consists of them, but not back into a folder that lies `above`. */
async function* documentPaths(folder: string, above: readonly string[]): AsyncGenerator<string> {
  const real = await realpath(folder);
  if (above.includes(real)) return;
  for (const entry of await readdir(folder, { withFileTypes: true })) {
    const { name } = entry;
    if (name.startsWith('.')) continue;
    const target = entry.isSymbolicLink() ? await stat(join(folder, name)).catch(() => entry) : entry;
    if (target.isDirectory()) {
      for await (const path of documentPaths(join(folder, name), [...above, real])) yield `${name}/${path}`;
    } else if (DOCUMENT_NAME.test(name) && (target.isFile() || target.isSymbolicLink())) {
      // A broken link counts, so that reading it reports it.
      yield name;
    }
  }
}

async function readDocument(file: string, nesting: number): Promise<SideloadDocument> {
  const text = decodeText(await readFile(file));
  const value = file.endsWith('.json') ? readJson(text, file, nesting) : await readYaml(text, file, nesting);
  const checked = keysAndValues.safeParse(value ?? {});
  if (!checked.success) throw new Error(`${file}, line 1: expected a map from keys to values`);
  return checked.data;
}
