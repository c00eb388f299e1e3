import { useLayoutEffect, useState } from "preact/hooks";

/** A value that lives outside any component, and tells those who follow it when it changes. */
export class Store<T> {
  private listeners = new Set<(value: T) => void>();

  constructor(private current: T) {}

  get value(): T {
    return this.current;
  }

  set(value: T): void {
    if (value !== this.current) {
      this.current = value;
      for (const listener of [...this.listeners]) listener(value);
    }
  }

  /** Returns the function that stops following. */
  subscribe(listener: (value: T) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }
}

/** Reads a store, and renders the component again when it changes. */
export function useStore<T>(store: Store<T>): T {
  const [, rerender] = useState(() => store.value);
  useLayoutEffect(() => {
    rerender(() => store.value);
    return store.subscribe((value) => rerender(() => value));
  }, [store]);
  return store.value;
}
