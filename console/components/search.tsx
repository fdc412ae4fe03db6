import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { setParameters, useParameter } from '../state/address.js';

const TYPING_PAUSE_MILLISECONDS = 200;

/** A filter that lives in the address. */
export function Search({ name, label }: { name: string; label: string }): JSX.Element {
  const applied = useParameter(name);
  const [typed, setTyped] = useState<string>();
  useEffect(() => {
    if (typed === undefined) return undefined;
    const timer = setTimeout(() => {
      setParameters({ [name]: typed });
      setTyped(undefined);
    }, TYPING_PAUSE_MILLISECONDS);
    return () => clearTimeout(timer);
  }, [name, typed]);
  return (
    <input
      type="search"
      aria-label={label}
      placeholder={label}
      autocapitalize="off"
      spellcheck={false}
      value={typed ?? applied}
      onInput={(event) => setTyped(event.currentTarget.value)}
    />
  );
}
