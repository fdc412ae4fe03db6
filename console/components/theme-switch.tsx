import type { JSX } from 'preact';
import { useShared } from '../state/shared.js';
import { isDark, switchTheme } from '../state/theme.js';

export function ThemeSwitch(): JSX.Element {
  return (
    <button type="button" class="quiet" onClick={switchTheme}>
      {useShared(isDark) ? 'Light' : 'Dark'} theme
    </button>
  );
}
