// Users' text, made fit to be shown to a person.

const LONGEST_VALUE = 60;
const KEPT_AT_END = 16;
/** The embeddings, overrides and isolates, which reorder the text after them. */
const BIDI_CONTROLS = /[\u202a-\u202e\u2066-\u2069]/g;

/** Spells them out as JSON does. */
export function withoutBidiControls(text: string): string {
  return text.replace(BIDI_CONTROLS, (control) => `\\u${control.charCodeAt(0).toString(16)}`);
}

/** Leaves out the middle, since values that begin alike often differ at their end. */
export function shortValue(value: string): string {
  if (value.length <= LONGEST_VALUE) return value;
  const characters = [...value];
  if (characters.length <= LONGEST_VALUE) return value;
  const start = characters.slice(0, LONGEST_VALUE - KEPT_AT_END - 1);
  return [...start, '…', ...characters.slice(-KEPT_AT_END)].join('');
}

/** Shortens each long word and each long value in single quotes. */
export function withShortValues(sentence: string): string {
  return sentence.replace(/'[^']*'(?!\w)|\S+/g, shortValue);
}
