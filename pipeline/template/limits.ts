// Bounds that keep one template from stalling the server or exhausting its memory.

import { Buffer } from 'node:buffer';
import { PointError } from '../errors.js';
import { CEILINGS } from '../limits.js';

/** Of blocks and `template` calls while rendering. */
export const MAX_RENDER_DEPTH = 500;
/** Of text that a function is still building. Its result is held to the limit that is set. */
export const MAX_TEXT_BYTES = CEILINGS.templateOutput;

const MOST_BYTES_PER_UNIT = 3;

/** The renderer, which knows the limit, words it. */
export class TextTooLong extends PointError {
  constructor() {
    super('the text would be too long');
  }
}

/** A cheap check for text that is still growing: it counts one byte for each UTF-16 unit. */
export function append(text: string, more: string, mostBytes = MAX_TEXT_BYTES): string {
  if (text.length + more.length > mostBytes) throw new TextTooLong();
  return text + more;
}

export function checkSize(text: string, mostBytes: number): string {
  const mayBeTooLong = text.length * MOST_BYTES_PER_UNIT > mostBytes;
  if (mayBeTooLong && Buffer.byteLength(text) > mostBytes) throw new TextTooLong();
  return text;
}
