import { Shared } from '../state/shared.js';

export interface Login {
  readonly name: string;
  readonly authorization: string;
}

function storedLogin(): Login | undefined {
  const name = sessionStorage.getItem('farad-name');
  const authorization = sessionStorage.getItem('farad-authorization');
  return name && authorization ? { name, authorization } : undefined;
}

export const session = new Shared({
  isNeeded: document.documentElement.dataset.login === 'needed',
  login: storedLogin(),
});

export function loginOf(name: string, password: string): Login {
  const bytes = new TextEncoder().encode(`${name}:${password}`);
  return { name, authorization: `Basic ${btoa(String.fromCharCode(...bytes))}` };
}

export function keepLogin(login: Login): void {
  sessionStorage.setItem('farad-name', login.name);
  sessionStorage.setItem('farad-authorization', login.authorization);
  session.set({ isNeeded: true, login });
}

/** Keeps the drafts, for when the user is back. */
export function askForLogin(): void {
  sessionStorage.removeItem('farad-authorization');
  session.set({ isNeeded: true, login: undefined });
}

export function logOut(): void {
  sessionStorage.clear();
  location.reload();
}
