import { EditorView } from '@codemirror/view';

const underline = (colour: string): Record<string, string> => ({
  backgroundImage: 'none',
  textDecoration: `underline wavy var(--${colour})`,
  textUnderlineOffset: '3px',
});

/** The page's variables reach into the shadow root, so this serves both themes. */
export const theme = EditorView.theme({
  '&': { maxHeight: '70vh', borderRadius: '9px 9px 0 0' },
  '&.cm-focused': { outline: '2px solid var(--accent)' },
  '.cm-scroller': { fontFamily: 'var(--mono)', lineHeight: '1.6', borderRadius: 'inherit' },
  '.cm-content': { padding: '12px 0', minHeight: '280px', caretColor: 'var(--text)' },
  '.cm-gutters': {
    background: 'var(--surface)',
    color: 'var(--muted)',
    border: 'none',
  },
  '.cm-lineNumbers .cm-gutterElement': { padding: '0 10px 0 14px' },
  '.cm-lintRange-error': underline('critical'),
  '.cm-lintRange-warning': underline('warning'),
  '&.cm-focused .cm-matchingBracket': { background: 'var(--rule)' },
  '.cm-tooltip': { background: 'var(--surface)', border: '1px solid var(--edge)', borderRadius: '6px' },
  '.cm-tooltip.cm-tooltip-autocomplete > ul': { fontFamily: 'var(--mono)' },
  '.cm-tooltip.cm-tooltip-autocomplete > ul > li': { padding: '3px 8px' },
  '.cm-tooltip-autocomplete ul li[aria-selected]': { background: 'var(--text)', color: 'var(--surface)' },
  '.cm-completionDetail': { opacity: '0.75', fontStyle: 'normal' },
});
