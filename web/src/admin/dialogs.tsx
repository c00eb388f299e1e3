import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { Button, Field, Form } from "../shared/controls";
import { Confirm, Dialog } from "../shared/dialog";
import { useAction } from "../shared/load";
import { Explained, Notice } from "../shared/states";
import { Store } from "../shared/store";
import { common } from "../shared/texts";
import type { Credentials } from "./objects";
import { t } from "./texts/page";

/** The one dialog that is open. It lies outside any table, whose rows may go meanwhile. */
export const dialog = new Store<ComponentChildren>(undefined);

const closeDialog = () => dialog.set(undefined);

/** Closes the dialog, unless it has been replaced by one that shows a secret. */
function closeUnlessReplaced(opened: ComponentChildren): void {
  if (dialog.value === opened) closeDialog();
}

/** Asks before it acts. What destroys data for good takes an `Irreversible` instead. */
export function ask(verb: string, subject: string, consequence: string, act: () => Promise<unknown>): void {
  const question = (
    <Confirm
      title={`${verb}: ${subject}`}
      confirm={verb}
      kind="danger"
      onConfirm={act}
      onClose={() => closeUnlessReplaced(question)}
    >
      <p>{consequence}</p>
    </Confirm>
  );
  dialog.set(question);
}

interface EditorProps {
  title: string;
  save(): Promise<unknown>;
  /** The text of the button that saves. */
  submit?: string;
  kind?: "danger";
  children: ComponentChildren;
}

/** A dialog with a form, which closes when saving has worked. */
export function Editor(props: EditorProps) {
  const action = useAction(async () => {
    const opened = dialog.value;
    await props.save();
    closeUnlessReplaced(opened);
  });
  return (
    <Dialog title={props.title} onClose={closeDialog}>
      <Form
        action={action}
        submit={props.submit ?? common("save")}
        kind={props.kind}
        aside={<Button onClick={closeDialog}>{common("cancel")}</Button>}
      >
        {props.children}
      </Form>
    </Dialog>
  );
}

interface IrreversibleProps {
  verb: string;
  subject: string;
  /** What has to be typed. It names the subject, so that habit cannot confirm the wrong one. */
  word: string;
  act(): Promise<unknown>;
  children: ComponentChildren;
}

/** Asks before something that destroys data for good. */
export function Irreversible({ verb, subject, word, act, children }: IrreversibleProps) {
  const [typed, setTyped] = useState("");
  const save = async () => {
    if (typed.trim() !== word.trim()) throw new Explained(t("typedOther", { word }));
    await act();
  };
  return (
    <Editor title={`${verb}: ${subject}`} save={save} submit={verb} kind="danger">
      <Notice tone="warning">{t("irreversible")}</Notice>
      {children}
      <Field
        label={t("typeToConfirm", { word })}
        required
        autocomplete="off"
        autocapitalize="none"
        spellcheck={false}
        value={typed}
        onValue={setTyped}
      />
    </Editor>
  );
}

/** Opens a dialog that is only to be read. */
function show(title: string, content: ComponentChildren): void {
  dialog.set(
    <Dialog title={title} onClose={closeDialog}>
      {content}
      <div class="actions">
        <Button kind="primary" onClick={closeDialog}>
          {common("close")}
        </Button>
      </div>
    </Dialog>,
  );
}

/** Says how something has ended. */
export function tell(title: string, outcome: string): void {
  show(title, <Notice tone="good">{outcome}</Notice>);
}

/** Shows what the server tells only once. */
export function showOnce(title: string, values: [label: string, value: string][]): void {
  show(
    title,
    <>
      <Notice tone="warning">{t("shownOnce")}</Notice>
      <dl class="secrets">
        {values.map(([label, value]) => (
          <div key={label}>
            <dt>{label}</dt>
            <dd>
              <code>{value}</code>
            </dd>
          </div>
        ))}
      </dl>
    </>,
  );
}

export function showCredentials(title: string, { clientId, clientSecret }: Credentials): void {
  showOnce(title, [
    [t("clientId"), clientId],
    [t("clientSecret"), clientSecret],
  ]);
}
