import { useState } from 'preact/hooks';

export interface Draft {
  readonly script: string;
  readonly isEdited: boolean;
  set(script: string): void;
  drop(): void;
}

/** An edit outlives a look at another page, and a reload. It ends with the tab. */
export function useDraft(name: string, stored: string): Draft {
  const key = `farad-draft:${name}`;
  const [edit, setEdit] = useState(() => sessionStorage.getItem(key));
  const drop = (): void => {
    sessionStorage.removeItem(key);
    setEdit(null);
  };
  const set = (script: string): void => {
    sessionStorage.setItem(key, script);
    setEdit(script);
  };
  return {
    script: edit ?? stored,
    isEdited: edit !== null && edit !== stored,
    set: (script) => (script === stored ? drop() : set(script)),
    drop,
  };
}
