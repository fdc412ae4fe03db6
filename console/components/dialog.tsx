// Dialogs live outside the pages, so that a row that leaves a live list does not take its dialog along.
import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useLayoutEffect, useRef } from 'preact/hooks';
import { change } from '../api/request.js';
import { address } from '../state/address.js';
import { Shared, useShared } from '../state/shared.js';
import { Form, type FormProps } from './form.js';

const shown = new Shared<JSX.Element | undefined>(undefined);

const closeDialog = (): void => shown.set(undefined);

export function DialogHost(): JSX.Element | undefined {
  useEffect(() => address.listen(closeDialog), []);
  return useShared(shown);
}

function Dialog({ title, children }: { title: string; children: ComponentChildren }): JSX.Element {
  const element = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const dialog = element.current;
    dialog?.showModal();
    // Closing gives the focus back to the button that opened it.
    return () => dialog?.close();
  }, []);
  return (
    <dialog ref={element} aria-label={title} onCancel={closeDialog}>
      <div class="stack tight">
        <h2>{title}</h2>
        {children}
      </div>
    </dialog>
  );
}

export function InfoDialog({ title, children }: { title: string; children: ComponentChildren }): JSX.Element {
  return (
    <Dialog title={title}>
      {children}
      <div class="actions end">
        <button type="button" onClick={closeDialog}>
          Close
        </button>
      </div>
    </Dialog>
  );
}

export function FormDialog({ title, onSubmit, ...form }: FormProps & { title: string }): JSX.Element {
  return (
    <Dialog title={title}>
      <Form {...form} onCancel={closeDialog} onSubmit={(entered) => onSubmit(entered).then(closeDialog)} />
    </Dialog>
  );
}

interface ButtonProps {
  readonly label: ComponentChildren;
  readonly look?: 'primary' | 'quiet' | 'link' | undefined;
  /** The dialog. */
  readonly children: JSX.Element;
}

export function DialogButton({ label, look, children }: ButtonProps): JSX.Element {
  return (
    <button type="button" class={look} aria-haspopup="dialog" onClick={() => shown.set(children)}>
      {label}
    </button>
  );
}

interface DeleteProps {
  readonly verb?: string;
  readonly what: string;
  readonly route: string;
  readonly effect: string;
  readonly onDone?: () => void;
}

export function DeleteButton({ verb = 'Delete', what, route, effect, onDone }: DeleteProps): JSX.Element {
  return (
    <DialogButton label={verb} look="quiet">
      <FormDialog
        title={`${verb} ${what}?`}
        submit={verb}
        isDangerous
        onSubmit={() => change('DELETE', route).then(onDone)}
      >
        <p>{effect}</p>
      </FormDialog>
    </DialogButton>
  );
}
