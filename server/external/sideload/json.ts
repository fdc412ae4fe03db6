import { messageOf } from '../../../pipeline/errors.js';
import { CEILINGS } from '../../../pipeline/limits.js';
import { parseJson } from '../../../pipeline/text/json.js';
import { excessInJson } from '../../../pipeline/text/json-extent.js';
import { lookAlikeHintAt } from '../../../pipeline/text/look-alikes.js';

/** Keeps big ints exact. An error names `place` and the line, and quotes none of the text around it. */
export function readJson(text: string, place: string, nesting = CEILINGS.nesting): unknown {
  const fault = (offset: number, reason: string): Error =>
    new Error(`${place}, line ${text.slice(0, offset).split('\n').length}: ${reason}`);
  const excess = excessInJson(text, nesting);
  if (excess) throw fault(excess.offset, excess.reason);
  try {
    return parseJson(text);
  } catch (error) {
    const message = messageOf(error);
    const offset = faultPosition(text, message);
    const reason = message.replace(/(, (\.\.\.)?"|( in JSON)? at position \d).*/s, '');
    throw fault(offset, reason + lookAlikeHintAt(text, offset));
  }
}

function faultPosition(text: string, message: string): number {
  if (isUnexpectedToken(message)) return unexpectedTokenPosition(text);
  return Number(/ at position (\d+)/.exec(message)?.[1] ?? text.trimEnd().length);
}

/** V8 gives no position for this fault. It lies at the end of the shortest prefix that has it too. */
function unexpectedTokenPosition(text: string): number {
  let sound = 0;
  let faulty = text.length;
  while (faulty - sound > 1) {
    const middle = Math.floor((sound + faulty) / 2);
    if (hasUnexpectedToken(text.slice(0, middle))) faulty = middle;
    else sound = middle;
  }
  return sound;
}

function hasUnexpectedToken(text: string): boolean {
  try {
    JSON.parse(text);
    return false;
  } catch (error) {
    return isUnexpectedToken(messageOf(error));
  }
}

function isUnexpectedToken(message: string): boolean {
  return message.startsWith('Unexpected token');
}
