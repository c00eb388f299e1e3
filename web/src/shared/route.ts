// A screen's address is in the fragment, which no server or proxy sees: #/visit?visit=17&org=sunrise.
import { Store, useStore } from "./store";

export interface Route {
  segments: string[];
  query: URLSearchParams;
}

const changes = new Store(0);

addEventListener("hashchange", () => changes.set(changes.value + 1));

function decode(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}

export function useRoute(): Route {
  useStore(changes);
  const [path = "", query] = location.hash.slice(1).split("?");
  return { segments: path.split("/").filter(Boolean).map(decode), query: new URLSearchParams(query) };
}

/** Returns the href of a screen. */
export function link(segments: string[], query: Record<string, string | undefined> = {}): string {
  const given = Object.entries(query).filter((entry): entry is [string, string] => Boolean(entry[1]));
  return `#/${segments.map(encodeURIComponent).join("/")}${given.length ? `?${new URLSearchParams(given)}` : ""}`;
}

export function navigate(href: string, { replace = false } = {}): void {
  if (replace) location.replace(href);
  else location.assign(href);
}
