import type { ComponentChildren } from "preact";
import { useId, useLayoutEffect, useRef } from "preact/hooks";
import { Button, Form } from "./controls";
import { useAction } from "./load";
import { common } from "./texts";

interface DialogProps {
  title: string;
  /** Is called for the Escape key, and has to stop rendering the dialog. */
  onClose(): void;
  children: ComponentChildren;
}

/** A modal dialog, open for as long as it is rendered. The browser holds the focus in it, and gives it back. */
export function Dialog({ title, onClose, children }: DialogProps) {
  const element = useRef<HTMLDialogElement>(null);
  const titleId = useId();
  useLayoutEffect(() => {
    const dialog = element.current;
    dialog?.showModal();
    return () => dialog?.close();
  }, []);
  return (
    <dialog ref={element} aria-labelledby={titleId} onCancel={onClose}>
      <div class="stack">
        <h2 id={titleId} tabIndex={-1}>
          {title}
        </h2>
        {children}
      </div>
    </dialog>
  );
}

interface ConfirmProps extends DialogProps {
  /** The text of the button that goes ahead. */
  confirm: string;
  kind?: "primary" | "danger";
  onConfirm(): Promise<unknown>;
}

/** Asks before it acts. It closes on success, and otherwise stays and says why. */
export function Confirm({ title, confirm, kind, onConfirm, onClose, children }: ConfirmProps) {
  const action = useAction(() => onConfirm().then(onClose));
  return (
    <Dialog title={title} onClose={onClose}>
      <Form action={action} submit={confirm} kind={kind} aside={<Button onClick={onClose}>{common("back")}</Button>}>
        {children}
      </Form>
    </Dialog>
  );
}
