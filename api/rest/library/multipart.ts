import { Busboy } from '@fastify/busboy';
import { messageOf } from '../../../pipeline/errors.js';
import { decodeText } from '../../../pipeline/text/encoding.js';
import { HttpError } from '../route.js';
import { MOST_FIELDS } from './limits.js';

/** The name and the text of each field and file. */
export async function readParts(bytes: Buffer, contentType: string): Promise<[string, string][]> {
  const parts: [name: string, chunks: Buffer[]][] = [];
  try {
    await new Promise<void>((resolve, reject) => {
      const parser = new Busboy({
        headers: { 'content-type': contentType },
        isPartAFile: () => true,
        limits: { parts: MOST_FIELDS },
      });
      parser.on('file', (name, content) => {
        const chunks: Buffer[] = [];
        parts.push([name, chunks]);
        content.on('data', (chunk: Buffer) => chunks.push(chunk)).on('error', reject);
      });
      parser.on('partsLimit', () => reject(new Error(`it has more than ${MOST_FIELDS} parts`)));
      parser.on('error', reject).on('finish', resolve).end(bytes);
    });
  } catch (error) {
    throw new HttpError(400, `cannot read the multipart form: ${messageOf(error)}`);
  }
  return parts.map(([name, chunks]) => [name, decodeText(Buffer.concat(chunks))]);
}
