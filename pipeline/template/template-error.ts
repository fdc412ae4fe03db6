import { lookAlikeHint } from '../text/look-alikes.js';

/** A fault in the text of a template. */
export class TemplateError extends Error {
  override readonly name = 'TemplateError';

  constructor(reason: string, source: string, offset: number) {
    super(`${placeIn(source, offset)}: ${reason}${lookAlikeHint(source.charAt(offset))}`);
  }
}

/** `template line 1, column 4`. Both count from 1, columns in characters. */
export function placeIn(source: string, offset: number): string {
  const lines = source.slice(0, offset).split('\n');
  return `template line ${lines.length}, column ${[...(lines.at(-1) ?? '')].length + 1}`;
}
