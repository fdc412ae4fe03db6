import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { declarations, type Finding, lint, schema } from '../../api/insight.js';
import { ask, read } from '../../api/request.js';
import { DialogButton, FormDialog } from '../../components/dialog.js';
import { Loaded, Problem } from '../../components/layout.js';
import { Mark } from '../../components/marks.js';
import type { Editor } from '../../editor/editor.js';
import { messageOf } from '../../format.js';
import { useLoaded } from '../../state/live.js';
import type { Draft } from './draft.js';

interface Props {
  readonly draft: Draft;
  /** The `vars` and `dbrps` to check a script with. */
  readonly settingsFor?: (script: string) => object;
}

function Findings({
  findings,
  onChoose,
}: {
  findings: readonly Finding[];
  onChoose: (finding: Finding) => void;
}): JSX.Element {
  return (
    <ul class="findings" aria-label="Findings" aria-live="polite">
      {findings.length === 0 && (
        <li>
          <Mark tone="OK">No mistakes found</Mark>
        </li>
      )}
      {findings.map((finding, index) => (
        <li key={index}>
          <Mark tone={finding.severity === 'error' ? 'CRITICAL' : 'WARNING'}>{finding.severity}</Mark>
          <p>
            <button type="button" class="link" onClick={() => onChoose(finding)}>
              Line {finding.line}
            </button>{' '}
            {finding.message} <small class="message">{finding.fix}</small>
          </p>
        </li>
      ))}
    </ul>
  );
}

export function ScriptEditor(props: Props): JSX.Element {
  const { draft } = props;
  const host = useRef<HTMLDivElement>(null);
  const editor = useRef<Editor | undefined>(undefined);
  const [checked, setChecked] = useState<{ findings?: Finding[]; error?: string }>({});
  const code = useLoaded(() => import('../../editor/editor.js'));
  const known = useLoaded(async (signal) => {
    const [language, { measurements }] = await Promise.all([
      read(declarations, 'declarations', signal),
      read(schema, 'schema', signal),
    ]);
    return { ...language, measurements };
  });
  const latest = useRef({ ...props, known });
  latest.current = { ...props, known };

  useEffect(() => {
    if (!code.data || !host.current) return undefined;
    editor.current = code.data.openEditor(host.current, {
      script: latest.current.draft.script,
      knowledge: () => latest.current.known.data,
      onChange: (script) => latest.current.draft.set(script),
      async check(script) {
        const body = { script, ...latest.current.settingsFor?.(script) };
        const outcome: typeof checked = await ask(lint, 'lint', { method: 'POST', body }).catch(
          (error: unknown) => ({ error: messageOf(error) }),
        );
        if (script === latest.current.draft.script) setChecked(outcome);
        return outcome.findings ?? [];
      },
    });
    return editor.current.close;
  }, [code.data]);

  useEffect(() => {
    if (!latest.current.draft.isEdited) editor.current?.show(latest.current.draft.script);
  }, [draft.script]);

  return (
    <div class="card editor">
      <Loaded live={code}>{() => null}</Loaded>
      <div ref={host} />
      <Problem error={checked.error ?? known.error} />
      {checked.findings && (
        <Findings findings={checked.findings} onChoose={(finding) => editor.current?.goTo(finding)} />
      )}
      <footer class="heading">
        <small>Ctrl-Space completes.{draft.isEdited && ' This edit is not saved.'}</small>
        {draft.isEdited && (
          <DialogButton label="Discard the edit" look="link">
            <FormDialog
              title="Discard the edit?"
              submit="Discard"
              isDangerous
              onSubmit={async () => draft.drop()}
            />
          </DialogButton>
        )}
      </footer>
    </div>
  );
}
