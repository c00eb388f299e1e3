import { useEffect, useRef, useState } from "preact/hooks";

/** Something that is being fetched. While it is fetched again, `value` stays. */
export interface Load<T> {
  value?: T;
  error?: unknown;
  reload(): void;
}

/** Fetches anew, from nothing, whenever one of `inputs` changes. */
export function useLoad<T>(fetch: () => Promise<T>, inputs: unknown[]): Load<T> {
  const key = JSON.stringify(inputs);
  const [result, setResult] = useState<{ key: string; value?: T; error?: unknown }>();
  const [round, setRound] = useState(0);

  useEffect(() => {
    let wanted = true;
    fetch().then(
      (value) => wanted && setResult({ key, value }),
      (error) => wanted && setResult({ key, error }),
    );
    return () => {
      wanted = false;
    };
  }, [key, round]);

  const reload = () => {
    setResult((last) => (last?.error ? undefined : last));
    setRound((last) => last + 1);
  };
  return { ...(result?.key === key ? result : {}), reload };
}

/** Something that the person has set off. */
export interface Action<Args extends unknown[]> {
  run(...args: Args): Promise<void>;
  busy: boolean;
  error?: unknown;
}

/** Runs `act` once at a time, so that a double tap does no harm, and keeps its failure. */
export function useAction<Args extends unknown[]>(act: (...args: Args) => Promise<unknown>): Action<Args> {
  const [state, setState] = useState<{ busy: boolean; error?: unknown }>({ busy: false });
  const running = useRef(false);
  const run = async (...args: Args) => {
    if (running.current) return;
    running.current = true;
    setState({ busy: true });
    try {
      await act(...args);
      setState({ busy: false });
    } catch (error) {
      setState({ busy: false, error });
    } finally {
      running.current = false;
    }
  };
  return { ...state, run };
}
