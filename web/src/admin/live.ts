import { useEffect } from "preact/hooks";
import { type Load, useLoad } from "../shared/load";
import { Store, useStore } from "../shared/store";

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
