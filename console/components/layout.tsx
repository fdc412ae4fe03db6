import type { ComponentChildren, JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { address } from '../state/address.js';
import type { Live } from '../state/live.js';

interface Titled {
  readonly title: string;
  readonly note?: ComponentChildren;
  readonly actions?: ComponentChildren;
  readonly children?: ComponentChildren;
}

/** `tabs` holds the label of each sister page by its path. */
export function Page({
  title,
  note,
  actions,
  tabs,
  children,
}: Titled & { tabs?: Record<string, string> }): JSX.Element {
  useEffect(() => {
    document.title = `${title} · Farad`;
  }, [title]);
  const here = address.value.segments.join('/');
  return (
    <>
      <div class="heading">
        <div>
          <h1>{title}</h1>
          {note && <div class="muted row">{note}</div>}
        </div>
        <div class="actions">{actions}</div>
      </div>
      {tabs && (
        <nav class="tabs" aria-label={title}>
          {Object.entries(tabs).map(([path, label]) => (
            <a key={path} href={`#/${path}`} aria-current={path === here && 'page'}>
              {label}
            </a>
          ))}
        </nav>
      )}
      {children}
    </>
  );
}

export function Section({ title, note, actions, children }: Titled): JSX.Element {
  return (
    <section class="stack tight" aria-label={title}>
      <div class="heading">
        <div>
          <h2>{title}</h2>
          {note && <p class="muted">{note}</p>}
        </div>
        {actions && <div class="actions">{actions}</div>}
      </div>
      {children}
    </section>
  );
}

export function Empty({ title, children }: Titled): JSX.Element {
  return (
    <div class="card empty">
      <strong>{title}</strong>
      {children && <p class="muted">{children}</p>}
    </div>
  );
}

export function Problem({ error }: { error: string | undefined }): JSX.Element | null {
  if (!error) return null;
  return (
    <p class="problem" role="alert">
      {error}
    </p>
  );
}

export function Loaded<Data>({
  live,
  children,
}: {
  live: Live<Data>;
  children: (data: Data) => ComponentChildren;
}): JSX.Element {
  const { data, error } = live;
  if (data === undefined) {
    if (error) return <Problem error={error} />;
    return (
      <p class="loading" role="status">
        Loading…
      </p>
    );
  }
  return (
    <>
      <Problem error={error && `What you see is out of date. ${error}`} />
      {children(data)}
    </>
  );
}

export function Facts({ facts }: { facts: readonly (readonly [string, ComponentChildren])[] }): JSX.Element {
  return (
    <dl class="facts">
      {facts.map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}
