// What the pages keep in the browser about the signed-in person. Signing out removes all of it.

const prefix = "carewire.";

export function recall<T>(key: string): T | undefined {
  try {
    return JSON.parse(localStorage.getItem(prefix + key) ?? "") as T;
  } catch {
    return undefined;
  }
}

/** Keeps a value, or removes it if it is undefined. */
export function remember(key: string, value: unknown): void {
  try {
    if (value === undefined) localStorage.removeItem(prefix + key);
    else localStorage.setItem(prefix + key, JSON.stringify(value));
  } catch {
    // A full or forbidden storage costs the copy, not the page.
  }
}

const tabKey = `${prefix}tab`;

/** Returns what this tab has kept across a reload. It goes when the tab is closed. */
export function recallInTab<T>(): T | undefined {
  try {
    return JSON.parse(sessionStorage.getItem(tabKey) ?? "") as T;
  } catch {
    return undefined;
  }
}

/** Reports whether there was room. Undefined removes what was kept. */
export function rememberInTab(value: unknown): boolean {
  try {
    if (value === undefined) sessionStorage.removeItem(tabKey);
    else sessionStorage.setItem(tabKey, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

/** Returns the keys that begin with `start`. */
export function keysFrom(start: string): string[] {
  return Object.keys(localStorage)
    .filter((key) => key.startsWith(prefix + start))
    .map((key) => key.slice(prefix.length));
}

/** Removes every value but `kept`. */
export function forget(kept?: string): void {
  rememberInTab(undefined);
  for (const key of keysFrom("")) {
    if (key !== kept) localStorage.removeItem(prefix + key);
  }
}
