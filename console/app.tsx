import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { loadCluster } from './api/cluster.js';
import { logOut, session } from './api/session.js';
import { DialogHost } from './components/dialog.js';
import { ThemeSwitch } from './components/theme-switch.js';
import { LoginPage } from './pages/login.js';
import { pageAt, sectionsOf } from './routes.js';
import { address } from './state/address.js';
import { useLoaded } from './state/live.js';
import { useShared } from './state/shared.js';

function Sections({ root }: { root: string }): JSX.Element {
  const isCluster = useLoaded(loadCluster).data?.enabled ?? false;
  return (
    <nav aria-label="Sections">
      {sectionsOf(isCluster).map(({ label, roots }) => (
        <a key={label} href={`#/${roots[0]}`} aria-current={roots.includes(root) && 'page'}>
          {label}
        </a>
      ))}
    </nav>
  );
}

export function App(): JSX.Element {
  const { isNeeded, login } = useShared(session);
  const { segments } = useShared(address);
  const path = segments.join('/');
  const main = useRef<HTMLElement>(null);
  const shownPath = useRef(path);

  useEffect(() => {
    if (shownPath.current === path) return;
    shownPath.current = path;
    main.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [path]);

  if (isNeeded && !login) return <LoginPage />;
  return (
    <>
      <button type="button" class="skip" onClick={() => main.current?.focus()}>
        Skip to the content
      </button>
      <header class="top">
        <a class="brand" href="#/">
          <img src="console/icon.svg" alt="" width="24" height="24" />
          Farad
        </a>
        <Sections root={segments[0] ?? ''} />
        <div class="actions">
          <ThemeSwitch />
          {login && (
            <button type="button" class="quiet" onClick={logOut}>
              Log out {login.name}
            </button>
          )}
        </div>
      </header>
      <main ref={main} tabIndex={-1}>
        <div key={path} class="stack">
          {pageAt(segments)}
        </div>
      </main>
      <DialogHost />
    </>
  );
}
