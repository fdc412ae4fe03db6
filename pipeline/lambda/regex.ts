import { RE2JS, RE2JSSyntaxException } from 're2js';
import { messageOf } from '../errors.js';
import { CEILINGS, type Limits, seeSetting } from '../limits.js';
import { InternTable } from '../memo.js';
import { type Position, ScriptError } from '../text/script-error.js';
import { regexSize } from './regex-size.js';

const table = new InternTable<RE2JS>(1000);

/** Compiles a pattern in Go's syntax. Matching takes linear time. Throws an `Error` for a bad pattern. */
export function compileRegex(pattern: string): RE2JS {
  return table.intern(pattern, () => {
    refuseLarge(pattern, CEILINGS);
    try {
      return RE2JS.compile(pattern);
    } catch (error) {
      if (!(error instanceof RE2JSSyntaxException)) throw error;
      throw new Error(`invalid regex: ${explain(error)}`, { cause: error });
    }
  });
}

/** Throws a `ScriptError` for a pattern that is bad or too large. */
export function checkRegex(pattern: string, limits: Limits, at: Position): void {
  try {
    refuseLarge(pattern, limits);
    compileRegex(pattern);
  } catch (error) {
    throw new ScriptError(messageOf(error), at);
  }
}

function refuseLarge(pattern: string, { regexSize: most }: Limits): void {
  if (pattern.length <= most && regexSize(pattern) <= most) return;
  throw new Error(
    `with its repeats written out, the regex has more than ${most} characters${seeSetting('regexSize')}`,
  );
}

function explain(error: RE2JSSyntaxException): string {
  const part = error.getPattern() ?? '';
  if (/^\(\?<?[=!]/.test(part)) return 'lookahead and lookbehind are not supported';
  if (/^\\[1-9]$/.test(part)) return `backreferences such as \`${part}\` are not supported`;
  return part === '' ? error.getDescription() : `${error.getDescription()}: \`${part}\``;
}
