import { ScriptError } from '../../text/script-error.js';
import { didYouMean } from '../../text/suggest.js';
import type { Word } from './syntax.js';

const FORMATS = ['csv', 'bin', 'text', 'lp'] as const;
const TRANSPORTS = ['file', 'files', 'tcp', 'listen', 'std', 'empty', 'box', 'farad', 'farads'] as const;

export type Format = (typeof FORMATS)[number];
type Transport = (typeof TRANSPORTS)[number];

const SINKS_ONLY: readonly Transport[] = ['files', 'box', 'farad', 'farads'];
const WITHOUT_FORMAT: readonly Transport[] = ['empty', 'box', 'farad', 'farads'];
const ADDRESS = /^(?:\[([^\]]+)\]|([^:[\]\s/\\]*)):(\d+)$/;
const SERVER = /^(?:(.*)@)?([^@/]+)\/([^/]+)(?:\/([^/]+))?$/;
const HIGHEST_PORT = 65_535;

export interface Endpoint {
  readonly transport: Transport;
  /** Only if the script names one. */
  readonly format: Format | undefined;
  /** A path, a template or an address. */
  readonly target: string;
}

export interface Address {
  /** Empty if none is written. */
  readonly host: string;
  readonly port: number;
}

/** Where `farad://user:password@host:port/database/policy` writes. */
export interface ServerTarget {
  readonly login: string | undefined;
  readonly address: string;
  readonly database: string;
  readonly policy: string | undefined;
}

export function readSink({ text, at }: Word): Endpoint {
  const endpoint = readEndpoint(text);
  if (typeof endpoint === 'string') throw new ScriptError(endpoint, at);
  return endpoint;
}

export function readSources(words: readonly Word[]): Endpoint[] {
  const endpoints = words.map(readSink);
  for (const [index, endpoint] of endpoints.entries()) {
    const problem = problemAsSource(endpoint) ?? problemAmong(endpoint, endpoints);
    if (problem) throw new ScriptError(problem, (words[index] as Word).at);
  }
  return endpoints;
}

/** A port alone is an address too. */
export function addressOf(target: string): Address | undefined {
  const [, bracketed, plain, port] = ADDRESS.exec(/^\d+$/.test(target) ? `:${target}` : target) ?? [];
  if (!port || Number(port) > HIGHEST_PORT) return undefined;
  return { host: bracketed ?? plain ?? '', port: Number(port) };
}

export function serverOf(target: string): ServerTarget | undefined {
  const [, login, address = '', database, policy] = SERVER.exec(target) ?? [];
  return database && URL.canParse(`http://${address}`) ? { login, address, database, policy } : undefined;
}

export function outputFormat({ transport, format, target }: Endpoint): Format {
  if (format) return format;
  if (transport === 'std') return 'text';
  return transport === 'tcp' || transport === 'listen' || target.endsWith('.bin') ? 'bin' : 'csv';
}

/** In full, but without a password. */
export function describeEndpoint({ transport, format, target }: Endpoint): string {
  const shown = transport.startsWith('farad') ? target.slice(target.lastIndexOf('@') + 1) : target;
  return `${transport}${format ? `+${format}` : ''}://${shown}`;
}

/** Gives the reason if it is none. */
function readEndpoint(text: string): Endpoint | string {
  const split = text.indexOf('://');
  const target = split < 0 ? text : text.slice(split + '://'.length);
  if (split === 0) return 'expected a transport or a format before ://';
  if (target === '') return split < 0 ? 'an endpoint cannot be empty' : 'expected something after ://';
  const parts = split < 0 ? [] : text.slice(0, split).split('+');
  const known: readonly string[] = [...TRANSPORTS, ...FORMATS];
  const unknown = parts.find((part) => !known.includes(part));
  if (unknown !== undefined) return `'${unknown}' is no transport or format${didYouMean(unknown, known)}`;
  const formats = parts.filter((part): part is Format => FORMATS.some((format) => format === part));
  const transports = parts.filter((part): part is Transport => TRANSPORTS.some((each) => each === part));
  if (formats.length > 1) return `an endpoint has one format, not ${formats.join(' and ')}`;
  if (transports.length > 1) return `an endpoint has one transport, not ${transports.join(' and ')}`;
  const endpoint = { transport: transports[0] ?? guessTransport(target), format: formats[0], target };
  return problemOf(endpoint) ?? endpoint;
}

function guessTransport(target: string): Transport {
  if (target === '-') return 'std';
  if (!ADDRESS.test(target)) return 'file';
  return target.startsWith(':') ? 'listen' : 'tcp';
}

function problemOf({ transport, format, target }: Endpoint): string | undefined {
  if (format && WITHOUT_FORMAT.includes(transport)) return `${transport}:// takes no format`;
  if ((transport === 'std' || transport === 'box') && target !== '-') return `expected ${transport}://-`;
  if ((transport === 'tcp' || transport === 'listen') && !addressOf(target)) {
    return `expected HOST:PORT with a port up to ${HIGHEST_PORT}, not ${target}`;
  }
  if (transport.startsWith('farad') && !serverOf(target)) return `expected ${transport}://HOST:PORT/DATABASE`;
  return undefined;
}

function problemAsSource({ transport, format }: Endpoint): string | undefined {
  if (format === 'text') return 'the text format cannot be read';
  return SINKS_ONLY.includes(transport) ? `${transport}:// is only a sink` : undefined;
}

function problemAmong({ transport, format }: Endpoint, all: readonly Endpoint[]): string | undefined {
  if (all.length === 1) return undefined;
  const advice = 'to read them side by side, write { a; b }';
  if (transport !== all[0]?.transport) return `sources in a row must share one transport; ${advice}`;
  if (format) return `sources in a row cannot name a format; ${advice}`;
  const isAlone = transport === 'std' || transport === 'listen';
  return isAlone ? `${transport}:// cannot be one of several sources in a row; ${advice}` : undefined;
}
