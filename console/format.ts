const whole = new Intl.NumberFormat('en');
const short = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 3 });
const moment = new Intl.DateTimeFormat('sv', { dateStyle: 'short', timeStyle: 'medium' });

export const formatCount = (count: number): string => whole.format(count);
export const formatShort = (value: number): string => short.format(value);
export const formatRate = (rate: number | undefined): string =>
  rate === undefined ? '–' : `${short.format(rate)}/s`;
export const counted = (count: number, noun: string): string =>
  `${whole.format(count)} ${noun}${count === 1 ? '' : 's'}`;

/** In the browser's time zone, as 2024-05-06 07:08:09. */
export const formatTime = (time: string | number): string => moment.format(new Date(time));

export function formatBytes(bytes: number): string {
  const units = ['B', 'kB', 'MB', 'GB', 'TB'];
  const step = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), units.length - 1);
  return `${Number((bytes / 1000 ** step).toPrecision(3))} ${units[step]}`;
}

export function formatAge(time: string): string {
  const minutes = Math.floor((Date.now() - Date.parse(time)) / 60_000);
  if (minutes < 1) return '< 1 min';
  if (minutes < 60) return `${minutes} min`;
  if (minutes < 48 * 60) return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
  return `${whole.format(Math.floor(minutes / (24 * 60)))} days`;
}

export const formatPairs = (pairs: Iterable<readonly [string, unknown]>): string =>
  [...pairs].map(([name, value]) => `${name}=${value}`).join(' ');

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** The glob that matches only this text. */
export const exactGlob = (text: string): string => text.replace(/[\\*?[\]]/g, '\\$&');

/** A search matches anywhere in a name, unless it is a glob already. */
export const searchGlob = (text: string): string =>
  !text || text.includes('*') ? text : `*${exactGlob(text)}*`;
