// What the screens of this page are made of.
import type { ComponentChildren } from "preact";
import { useEffect, useState } from "preact/hooks";
import { api } from "../shared/api";
import { Button, Form } from "../shared/controls";
import { Confirm, Dialog } from "../shared/dialog";
import { locale } from "../shared/i18n";
import { type Load, useAction, useLoad } from "../shared/load";
import { Notice } from "../shared/states";
import { Store, useStore } from "../shared/store";
import { common } from "../shared/texts";
import { admin, type Credentials, type Organization } from "./objects";
import { t } from "./texts";

export const formatNumber = (value: number, options?: Intl.NumberFormatOptions) =>
  value.toLocaleString(locale.value.tag, { maximumFractionDigits: 1, ...options });

export const listOrganizations = () => api.get<Organization[]>(`${admin}/organizations`);

/** Whether what is live keeps being fetched. */
export const refreshing = new Store(true);

/** Fetches again a while after each answer, as long as the page can be seen. */
export function useLive<T>(fetch: () => Promise<T>, pause = 3000): Load<T> {
  const load = useLoad(fetch, []);
  const wanted = useStore(refreshing);
  useEffect(() => {
    if (!wanted || (load.value === undefined && load.error === undefined)) return;
    const timer = setInterval(() => document.hidden || load.reload(), pause);
    return () => clearInterval(timer);
  }, [wanted, load.value, load.error]);
  return load;
}

/** Holds a form's values. `bind(name)` connects one of them to its control. */
export function useValues<Values extends object>(initial: Values) {
  const [values, setValues] = useState(initial);
  const bind = <Name extends keyof Values>(name: Name) => ({
    value: values[name],
    onValue: (value: Values[Name]) => setValues((last) => ({ ...last, [name]: value })),
  });
  return { values, bind };
}

export function toggled(list: string[], item: string, on: boolean): string[] {
  return on ? [...list, item] : list.filter((other) => other !== item);
}

interface TableProps<T> {
  rows: T[];
  keyOf(row: T): string;
  /** The first column names the row. */
  columns: [heading: string, cell: (row: T) => ComponentChildren][];
  actions?(row: T): ComponentChildren;
}

export function Table<T>({ rows, keyOf, columns, actions }: TableProps<T>) {
  return (
    <table class="records">
      <thead>
        <tr>
          {columns.map(([heading]) => (
            <th key={heading} scope="col">
              {heading}
            </th>
          ))}
          {actions && <td />}
        </tr>
      </thead>
      <tbody>
        {rows.map((row) => (
          <tr key={keyOf(row)}>
            <th scope="row">{columns[0]?.[1](row)}</th>
            {columns.slice(1).map(([heading, cell]) => (
              <td key={heading} data-label={heading}>
                {cell(row)}
              </td>
            ))}
            {actions && (
              <td>
                <div class="actions">{actions(row)}</div>
              </td>
            )}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

/** A button in a row, which tells a screen reader which row. */
export function RowButton(props: { label: string; subject: string; onClick(): void }) {
  return (
    <Button aria-label={`${props.label}: ${props.subject}`} onClick={props.onClick}>
      {props.label}
    </Button>
  );
}

/** The one dialog that is open. It lies outside any table, whose rows may go meanwhile. */
export const dialog = new Store<ComponentChildren>(undefined);

export const closeDialog = () => dialog.set(undefined);

/** Closes the dialog, unless it has been replaced by one that shows a secret. */
function closeUnlessReplaced(opened: ComponentChildren): void {
  if (dialog.value === opened) closeDialog();
}

/** Asks before doing something that cannot be undone. */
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

/** A dialog with a form, which closes when saving has worked. */
export function Editor(props: { title: string; save(): Promise<unknown>; children: ComponentChildren }) {
  const action = useAction(async () => {
    const opened = dialog.value;
    await props.save();
    closeUnlessReplaced(opened);
  });
  return (
    <Dialog title={props.title} onClose={closeDialog}>
      <Form action={action} submit={common("save")} aside={<Button onClick={closeDialog}>{common("cancel")}</Button>}>
        {props.children}
      </Form>
    </Dialog>
  );
}

/** Shows what the server tells only once. */
export function showOnce(title: string, values: [label: string, value: string][]): void {
  dialog.set(
    <Dialog title={title} onClose={closeDialog}>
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
      <div class="actions">
        <Button kind="primary" onClick={closeDialog}>
          {common("close")}
        </Button>
      </div>
    </Dialog>,
  );
}

export function showCredentials(title: string, { clientId, clientSecret }: Credentials): void {
  showOnce(title, [
    [t("clientId"), clientId],
    [t("clientSecret"), clientSecret],
  ]);
}
