// What a person has entered in a form.
import { useState } from "preact/hooks";

/** Holds a form's values. `bind(name)` connects one of them to its control. */
export function useValues<Values extends object>(initial: Values) {
  const [values, setValues] = useState(initial);
  const bind = <Name extends keyof Values>(name: Name) => ({
    value: values[name],
    onValue: (value: Values[Name]) => setValues((last) => ({ ...last, [name]: value })),
  });
  return { values, bind };
}

/** Returns a list of ticked items, after one has been ticked or unticked. */
export function toggled<T>(list: T[], item: T, on: boolean): T[] {
  return on ? [...list, item] : list.filter((other) => other !== item);
}
