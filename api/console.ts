// The console's own files. They are the same for everyone and hold no data, so they come before the login.
import { createHash } from 'node:crypto';
import { readdir, readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname, extname, join } from 'node:path';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import type { RequestHandler } from 'express';
import { HttpError } from './rest/route.js';

const FOLDER = join(dirname(createRequire(import.meta.url).resolve('farad/package.json')), 'dist/console');
const PAGE = 'index.html';

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
];

const HEADERS = {
  'Content-Security-Policy': POLICY.join('; '),
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Referrer-Policy': 'same-origin',
  'Cache-Control': 'no-cache',
};

interface File {
  readonly type: string;
  readonly bytes: Buffer;
  readonly packed: Buffer;
  readonly tag: string;
}

async function readFiles(needsLogin: boolean): Promise<Map<string, File>> {
  const names = await readdir(FOLDER).catch(() => {
    throw new HttpError(404, 'the console is not built; run `npm run build`');
  });
  const files = new Map<string, File>();
  for (const name of names) {
    let bytes = await readFile(join(FOLDER, name));
    if (name === PAGE && needsLogin)
      bytes = Buffer.from(String(bytes).replace('data-login="none"', 'data-login="needed"'));
    const tag = `W/"${createHash('sha256').update(bytes).digest('base64url')}"`;
    const packed = await promisify(gzip)(bytes);
    files.set(name === PAGE ? '/' : `/console/${name}`, { type: extname(name), bytes, packed, tag });
  }
  return files;
}

/** A request only ever picks from the files that the build made; its path never reaches the disk. */
export function serveConsole(needsLogin: boolean): RequestHandler {
  let files: Map<string, File> | undefined;
  const serve: RequestHandler = async (request, response, next) => {
    files ??= await readFiles(needsLogin);
    const file = files.get(request.path);
    if (!file) return next();
    response
      .set({ ...HEADERS, ETag: file.tag })
      .vary('Accept-Encoding')
      .type(file.type);
    if (request.acceptsEncodings('gzip')) response.set('Content-Encoding', 'gzip').send(file.packed);
    else response.send(file.bytes);
  };
  return (request, response, next) => {
    const { method, path } = request;
    const isForConsole =
      (method === 'GET' || method === 'HEAD') && (path === '/' || path.startsWith('/console/'));
    return isForConsole ? serve(request, response, next) : next();
  };
}
