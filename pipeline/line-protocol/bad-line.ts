import { lookAlikeHint } from '../text/look-alikes.js';

/** Thrown within the reader. It is no `Error`, as a body can hold millions and stack traces are slow. */
export class BadLine {
  constructor(readonly cause: string) {}
}

const LONGEST_QUOTE = 60;

/** A piece of a line, short enough for an error message. */
export function quote(text: string): string {
  return `'${text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}...` : text}'`;
}

/** Ends the message about a bad line with what an editor may have done to it. */
export function savingHint(line: string): string {
  const content = line.trim();
  if (content.includes('\r')) return '; a carriage return alone does not end a line, so save with LF or CRLF';
  if (content.includes('\t')) return '; the line has a tab, and only a space separates its parts';
  return lookAlikeHint(line);
}
