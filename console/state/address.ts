// The page and its filters live after the `#`, so bookmarks work under any path prefix.
import { Shared, useShared } from './shared.js';

interface Address {
  readonly segments: readonly string[];
  readonly query: URLSearchParams;
}

function decoded(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}

function current(): Address {
  const [, path = '', search] = /^#?([^?]*)(.*)$/s.exec(location.hash) ?? [];
  return { segments: path.split('/').filter(Boolean).map(decoded), query: new URLSearchParams(search) };
}

export const address = new Shared(current());
addEventListener('hashchange', () => address.set(current()));

export function hrefOf(segments: readonly string[], query: Record<string, string> = {}): string {
  const search = String(new URLSearchParams(Object.entries(query).filter(([, value]) => value)));
  return `#/${segments.map(encodeURIComponent).join('/')}${search && `?${search}`}`;
}

export function goTo(...segments: string[]): void {
  history.pushState(null, '', hrefOf(segments));
  address.set(current());
}

export function useParameter(name: string): string {
  return useShared(address).query.get(name) ?? '';
}

/** Any change but that of `offset` leads back to a list's first page. */
export function setParameters(changes: Record<string, string>): void {
  const { segments, query } = address.value;
  history.replaceState(null, '', hrefOf(segments, { ...Object.fromEntries(query), offset: '', ...changes }));
  address.set(current());
}
