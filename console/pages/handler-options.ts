/** The options that say where events go. Any other may hold a secret, so only its name is shown. */
const PLAIN =
  /^(topics?|to|recipients|teams|channel|room|workspace|chat-?id|endpoint|cluster|broker-?name|path|prog|address|interval)$/i;
const HIDDEN = '•••';

/** A webhook's secret is often its path, so a URL shows only its host. */
function shownValue(name: string, value: unknown): string {
  if (PLAIN.test(name)) return [value].flat().join(', ');
  if (!/url$/i.test(name) || !URL.canParse(String(value))) return HIDDEN;
  const { protocol, host, pathname, search } = new URL(String(value));
  return `${protocol}//${host}${pathname.length > 1 || search ? `/${HIDDEN}` : ''}`;
}

export const shownOptions = (options: Iterable<[string, unknown]>): [string, string][] =>
  [...options].map(([name, value]) => [name, shownValue(name, value)]);
