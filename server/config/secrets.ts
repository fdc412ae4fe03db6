import { unescape as percentDecode } from 'node:querystring';
import { memoize } from '../../pipeline/memo.js';
import type { ConfigSource } from './config.js';
import { defaultsOf, isPlainTable, isSecret, type PlainTable, type Section } from './section.js';

/** Hiding shorter texts would garble messages, and show by the gaps what they are. */
const SHORTEST_SECRET = 4;

export const REDACTED = '[REDACTED]';

const CREDENTIAL_HEADER = /auth|token|key|secret|passw|credential|cookie|signature/i;

const SHORT_ESCAPES = new Map([
  [' ', '+'],
  ['/', '\\/'],
]);

export const secretKeys = memoize((section: Section): string[] =>
  Object.entries(section.element.shape).flatMap(([key, schema]) => (isSecret(schema) ? [key] : [])),
);

const defaultsIn = memoize((section: Section): PlainTable => defaultsOf(section.element));

/** Takes the configuration's secrets out of a text, such as a receiver's answer that repeats a token. */
export function withoutSecrets(text: string, config: ConfigSource): string {
  const secrets = config.sections.flatMap((section) => {
    const elements = [config.get(section)].flat() as PlainTable[];
    return elements.flatMap((element) => secretsIn(section, element));
  });
  const longestFirst = secrets
    .filter((secret) => secret.length >= SHORTEST_SECRET)
    .sort((a, b) => b.length - a.length);
  return longestFirst.reduce((sofar, secret) => sofar.replace(inAnyEncoding(secret), REDACTED), text);
}

/** A default is in the manual, so it is no secret. A login is one in whichever key its URL stands. */
function secretsIn(section: Section, element: PlainTable): string[] {
  const chosen = secretKeys(section).filter((key) => element[key] !== defaultsIn(section)[key]);
  return [
    ...chosen.flatMap((key) => partsOf(element[key])),
    ...Object.values(element).flat().flatMap(loginIn),
    ...credentialsIn(element.headers),
  ];
}

/** A credential may come back without its scheme, such as `Bearer`. */
function credentialsIn(headers: unknown): string[] {
  return Object.entries(isPlainTable(headers) ? headers : {})
    .filter(([name]) => CREDENTIAL_HEADER.test(name))
    .map(([, value]) =>
      String(value)
        .trim()
        .replace(/^\w+ +/, ''),
    );
}

/** The pieces in which a secret goes out, and so may come back. */
function partsOf(secret: unknown): string[] {
  if (isPlainTable(secret)) {
    const parts = Object.values(secret);
    return [...parts.flatMap(partsOf), ...(parts.every(Boolean) ? [basicForm(parts)] : [])];
  }
  if (typeof secret !== 'string') return [];
  const url = /^https?:\/\//.test(secret) && URL.canParse(secret) ? new URL(secret) : undefined;
  return url ? [secret, url.pathname + url.search, url.pathname] : [secret];
}

/** The URL is not parsed, since it may be a template. */
function loginIn(url: unknown): string[] {
  const login = typeof url === 'string' && /^\w+:\/\/([^/:]*)(?::([^/]*))?@/.exec(url);
  if (!login) return [];
  const [, username = '', password = ''] = login;
  return [password, percentDecode(password), basicForm([percentDecode(username), percentDecode(password)])];
}

const basicForm = (login: readonly unknown[]): string => Buffer.from(login.join(':')).toString('base64');

/** Encoders differ in which characters they escape, so each character may come in any of its spellings. */
function inAnyEncoding(secret: string): RegExp {
  return new RegExp(
    secret.replace(/[^A-Za-z0-9]/gu, (character) => `(?:${spellingsOf(character).map(literally).join('|')})`),
    'g',
  );
}

/** As in a URL, a form or JSON, and last as it is, since `%` and `\` also begin their own escapes. */
function spellingsOf(character: string): string[] {
  const inUrl = Buffer.from(character).toString('hex').replace(/../g, '%$&');
  const inJson = Buffer.from(character, 'utf16le').swap16().toString('hex').replace(/.{4}/g, '\\u$&');
  const inBothCases = [inUrl, inJson].flatMap((code) => [
    code,
    code.replace(/[a-f]/g, (digit) => digit.toUpperCase()),
  ]);
  const short = SHORT_ESCAPES.get(character) ?? JSON.stringify(character).slice(1, -1);
  return [...new Set([...inBothCases, short, character])];
}

const literally = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');

/** An element as it may be shown: a secret as whether it is set, and a URL without its password. */
export function redacted(section: Section, element: PlainTable): PlainTable {
  const shown = Object.entries(element).map(([key, value]) => {
    if (!secretKeys(section).includes(key)) return [key, withoutUrlPasswords(value)];
    return [key, typeof value === 'object' && value ? Object.values(value).some(Boolean) : Boolean(value)];
  });
  return Object.fromEntries(shown);
}

export function withoutUrlPasswords(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withoutUrlPasswords);
  return typeof value === 'string' ? value.replace(/^(\w+:\/\/[^/:@]*):[^/]*@/, `$1:${REDACTED}@`) : value;
}
