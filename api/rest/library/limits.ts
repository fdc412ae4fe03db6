export const MOST_BODY_BYTES = 10 * 2 ** 20;
export const MOST_NESTING = 100;
/** In a form, or as tags and attributes of XML. Each takes far more memory parsed than written. */
export const MOST_FIELDS = 50_000;

export function hasTooMany(mark: RegExp, text: string): boolean {
  let count = 0;
  for (const _ of text.matchAll(mark)) if (++count > MOST_FIELDS) return true;
  return false;
}
