import { Shared } from './shared.js';

const KEY = 'farad-theme';
const system = matchMedia('(prefers-color-scheme: dark)');

function apply(): boolean {
  const chosen = localStorage.getItem(KEY);
  const dark = chosen ? chosen === 'dark' : system.matches;
  document.documentElement.dataset.theme = dark ? 'dark' : 'light';
  return dark;
}

export const isDark = new Shared(apply());
system.addEventListener('change', () => isDark.set(apply()));

/** Switching back to what the system has follows the system again. */
export function switchTheme(): void {
  if (isDark.value === system.matches) localStorage.setItem(KEY, isDark.value ? 'light' : 'dark');
  else localStorage.removeItem(KEY);
  isDark.set(apply());
}
