import type { ComponentChildren, JSX } from 'preact';
import { useId } from 'preact/hooks';
import { useAction } from '../state/action.js';
import { Problem } from './layout.js';

/** Gives a field's text by its name. A box that is not ticked gives none. */
export type Entered = (name: string) => string;

export interface FormProps {
  readonly submit: string;
  readonly isDangerous?: boolean;
  readonly children?: ComponentChildren;
  onSubmit(entered: Entered): Promise<unknown>;
}

export function Form({
  submit,
  isDangerous,
  onSubmit,
  onCancel,
  children,
}: FormProps & { onCancel?: () => void }): JSX.Element {
  const action = useAction();
  return (
    <form
      class="stack tight"
      onSubmit={(event) => {
        event.preventDefault();
        const data = new FormData(event.currentTarget);
        action.run(() => onSubmit((name) => String(data.get(name) ?? '')));
      }}
    >
      {children}
      <Problem error={action.error} />
      <div class="actions end">
        {onCancel && (
          <button type="button" onClick={onCancel}>
            Cancel
          </button>
        )}
        <button type="submit" class={isDangerous ? 'danger' : 'primary'} aria-busy={action.isBusy}>
          {submit}
        </button>
      </div>
    </form>
  );
}

interface FieldProps {
  readonly name: string;
  readonly label: string;
  readonly initial?: string | undefined;
  readonly hint?: string | undefined;
  readonly isRequired?: boolean;
  readonly isLong?: boolean;
  readonly login?: 'username' | 'current-password';
  readonly suggestions?: readonly string[] | undefined;
}

export function Field({
  name,
  label,
  initial = '',
  hint,
  isRequired = false,
  isLong,
  login,
  suggestions,
}: FieldProps): JSX.Element {
  const id = useId();
  const common = {
    id,
    name,
    defaultValue: initial,
    required: isRequired,
    spellcheck: false,
    'aria-describedby': hint && `${id}-hint`,
  };
  const input =
    login === 'current-password' ? (
      <input {...common} type="password" autocomplete={login} />
    ) : (
      <input {...common} autocapitalize="off" autocomplete={login ?? 'off'} list={`${id}-list`} />
    );
  return (
    <div class="field">
      <label for={id}>{label}</label>
      {isLong ? <textarea {...common} rows={3} /> : input}
      {suggestions && (
        <datalist id={`${id}-list`}>
          {suggestions.map((value) => (
            <option key={value} value={value} />
          ))}
        </datalist>
      )}
      {hint && <small id={`${id}-hint`}>{hint}</small>}
    </div>
  );
}

export function Tick({
  name,
  label,
  isOn = false,
}: {
  name: string;
  label: string;
  isOn?: boolean;
}): JSX.Element {
  return (
    <label class="tick">
      <input type="checkbox" name={name} defaultChecked={isOn} />
      {label}
    </label>
  );
}

/** `options` holds the labels by value. */
export function Choice({
  name,
  label,
  options,
  onChoose,
}: {
  name: string;
  label: string;
  options: Record<string, string>;
  onChoose?: (value: string) => void;
}): JSX.Element {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <select id={id} name={name} onChange={(event) => onChoose?.(event.currentTarget.value)}>
        {Object.entries(options).map(([value, text]) => (
          <option key={value} value={value}>
            {text}
          </option>
        ))}
      </select>
    </div>
  );
}
