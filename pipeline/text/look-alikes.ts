// What word processors, chats and web pages put in place of plain characters.

const LOOK_ALIKES: readonly (readonly [pattern: RegExp, advice: string])[] = [
  [/[“”„]/, 'a curly quote; write a straight "'],
  [/[‘’‚]/, "a curly quote; write a straight '"],
  [/[\u00A0\u2007\u202F]/, 'a non-breaking space; write a plain one'],
  [/[\u200B\u2060\uFEFF]/, 'an invisible character; remove it'],
  [/[–—−]/, 'a typographic dash; write a plain -'],
];

/** Ends a message about `line`, which could not be read, with the likely cause. Empty if there is none. */
export function lookAlikeHint(line: string): string {
  const advice = LOOK_ALIKES.find(([pattern]) => pattern.test(line))?.[1];
  return advice ? `; the line has ${advice}` : '';
}

/** The same for the line of `text` in which `offset` lies. */
export function lookAlikeHintAt(text: string, offset: number): string {
  const end = text.indexOf('\n', offset);
  return lookAlikeHint(text.slice(text.lastIndexOf('\n', offset - 1) + 1, end < 0 ? undefined : end));
}
