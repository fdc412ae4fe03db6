import { autocompletion, closeBrackets, closeBracketsKeymap, insertBracket } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { bracketMatching, indentUnit } from '@codemirror/language';
import { type Diagnostic, linter } from '@codemirror/lint';
import type { Text } from '@codemirror/state';
import { EditorView, highlightSpecialChars, keymap, lineNumbers } from '@codemirror/view';
import type { Finding } from '../api/insight.js';
import { complete, type Knowledge } from './completion.js';
import { tickscript } from './language.js';
import { theme } from './theme.js';

interface Options {
  readonly script: string;
  knowledge(): Knowledge | undefined;
  check(script: string): Promise<readonly Finding[]>;
  onChange(script: string): void;
}

export interface Editor {
  show(script: string): void;
  goTo(finding: Finding): void;
  close(): void;
}

function offsetOf(text: Text, { line, column }: Finding): number {
  const found = text.line(Math.min(Math.max(line, 1), text.lines));
  return Math.min(found.from + Math.max(column - 1, 0), found.to);
}

function diagnosticOf(text: Text, finding: Finding): Diagnostic {
  const from = offsetOf(text, finding);
  const token = /^("[^"]*"|'[^']*'|.\w*)/.exec(text.sliceString(from, text.lineAt(from).to))?.[0] ?? '';
  const message = [finding.message, finding.fix].filter(Boolean).join('\n');
  return { from, to: from + token.length, severity: finding.severity, message };
}

/** Left to itself, Chromium gives text typed over a selection an inline style, which the policy refuses. */
function typeOverSelection({ inputType, data }: InputEvent, view: EditorView): boolean {
  const { state } = view;
  if (inputType !== 'insertText' || !data || state.selection.main.empty) return false;
  view.dispatch(
    insertBracket(state, data) ??
      state.update(state.replaceSelection(data), { userEvent: 'input.type', scrollIntoView: true }),
  );
  return true;
}

/** In a shadow root CodeMirror adopts its style sheets, which a policy without inline styles allows. */
export function openEditor(host: HTMLElement, { script, knowledge, check, onChange }: Options): Editor {
  const root = host.shadowRoot ?? host.attachShadow({ mode: 'open' });
  const diagnose = async ({ state: { doc } }: EditorView): Promise<Diagnostic[]> =>
    (await check(doc.toString())).map((finding) => diagnosticOf(doc, finding));
  const view = new EditorView({
    doc: script,
    parent: root,
    root,
    extensions: [
      [
        theme,
        tickscript,
        lineNumbers(),
        EditorView.lineWrapping,
        highlightSpecialChars({ addSpecialChars: /[\u202a-\u202e\u2066-\u2069]/ }),
        history(),
        bracketMatching(),
        closeBrackets(),
        indentUnit.of('    '),
      ],
      // Tab is left unbound, so that it moves the focus on.
      keymap.of([...closeBracketsKeymap, ...defaultKeymap, ...historyKeymap]),
      autocompletion({
        icons: false,
        override: [
          (context) => {
            const known = knowledge();
            return known ? complete(context, known) : null;
          },
        ],
      }),
      EditorView.domEventHandlers({ beforeinput: typeOverSelection }),
      linter(diagnose, { delay: 300 }),
      EditorView.contentAttributes.of({ 'aria-label': 'Script' }),
      EditorView.updateListener.of(({ docChanged, state }) => docChanged && onChange(state.doc.toString())),
    ],
  });
  return {
    show(text) {
      if (!view.state.doc.eq(view.state.toText(text)))
        view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: text } });
    },
    goTo(finding) {
      view.dispatch({ selection: { anchor: offsetOf(view.state.doc, finding) }, scrollIntoView: true });
      view.focus();
    },
    close: () => view.destroy(),
  };
}
