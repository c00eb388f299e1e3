import type { ComponentChildren, JSX } from "preact";
import { useId } from "preact/hooks";
import { Icon, type IconName } from "./icon";
import type { Action } from "./load";
import { Failure } from "./states";

type ButtonProps = Omit<JSX.IntrinsicElements["button"], "icon" | "class"> & {
  kind?: "primary" | "danger" | "quiet";
  icon?: IconName;
  class?: string;
  /** Shows that it is working. Unlike a disabled button, it keeps the focus. */
  busy?: boolean;
};

export function Button({ kind, icon, busy, class: more, children, ...rest }: ButtonProps) {
  return (
    <button type="button" class={["button", kind, more].filter(Boolean).join(" ")} aria-busy={busy} {...rest}>
      {busy ? <span class="spinner" /> : icon && <Icon name={icon} />}
      {children}
    </button>
  );
}

interface Labelled {
  label: string;
  hint?: string;
  value: string;
  onValue(value: string): void;
}

interface Connection {
  id: string;
  "aria-describedby"?: string;
}

function Labels(props: { label: string; hint?: string; children(connection: Connection): ComponentChildren }) {
  const id = useId();
  const hintId = props.hint ? `${id}-hint` : undefined;
  return (
    <div class="field">
      <label for={id}>{props.label}</label>
      {props.hint && (
        <p class="hint" id={hintId}>
          {props.hint}
        </p>
      )}
      {props.children({ id, "aria-describedby": hintId })}
    </div>
  );
}

export function Field({ label, hint, onValue, ...rest }: Labelled & JSX.IntrinsicElements["input"]) {
  return (
    <Labels label={label} hint={hint}>
      {(connection) => <input {...connection} {...rest} onInput={(event) => onValue(event.currentTarget.value)} />}
    </Labels>
  );
}

export function TextArea({ label, hint, onValue, ...rest }: Labelled & JSX.IntrinsicElements["textarea"]) {
  return (
    <Labels label={label} hint={hint}>
      {(connection) => (
        <textarea rows={3} {...connection} {...rest} onInput={(event) => onValue(event.currentTarget.value)} />
      )}
    </Labels>
  );
}

export function Select({
  label,
  hint,
  value,
  onValue,
  options,
}: Labelled & { options: [value: string, text: string][] }) {
  return (
    <Labels label={label} hint={hint}>
      {(connection) => (
        <select {...connection} value={value} onChange={(event) => onValue(event.currentTarget.value)}>
          {options.map(([option, text]) => (
            <option key={option} value={option}>
              {text}
            </option>
          ))}
        </select>
      )}
    </Labels>
  );
}

export function Checkbox(props: { label: string; checked: boolean; onValue(checked: boolean): void }) {
  return (
    <label class="checkbox">
      <input type="checkbox" checked={props.checked} onChange={(event) => props.onValue(event.currentTarget.checked)} />
      {props.label}
    </label>
  );
}

interface FormProps {
  action: Action<[]>;
  /** The text of the button that sends it. */
  submit: string;
  kind?: "primary" | "danger";
  /** A further button, beside that one. */
  aside?: ComponentChildren;
  children?: ComponentChildren;
}

/** Fields, then what went wrong, then the button. What was typed stays after a failure. */
export function Form({ action, submit, kind = "primary", aside, children }: FormProps) {
  const send = (event: Event) => {
    event.preventDefault();
    void action.run();
  };
  return (
    <form class="stack" onSubmit={send}>
      {children}
      <Failure error={action.error} />
      <div class="actions">
        <Button type="submit" kind={kind} busy={action.busy}>
          {submit}
        </Button>
        {aside}
      </div>
    </form>
  );
}
