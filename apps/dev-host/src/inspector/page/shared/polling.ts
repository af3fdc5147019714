import { useEffect, useRef, useState } from 'preact/hooks';
import { callApi } from './api.ts';

/**
 * Runs the latest `task` again and again while the page is visible, and at once when `trigger` changes.
 * Runs never overlap, so a slow server is asked less often.
 */
export function usePolling(task: () => Promise<void>, intervalMs: number, trigger: string): void {
  const state = useRef({ task, due: false, wake: (): void => {} }).current;
  state.task = task;
  useEffect(() => {
    state.due = true;
    state.wake();
  }, [trigger]);
  useEffect(() => {
    let mounted = true;
    const pause = (): Promise<void> =>
      new Promise((resolve) => {
        state.wake = resolve;
        setTimeout(resolve, intervalMs);
      });
    const loop = async (): Promise<void> => {
      while (mounted) {
        state.due = false;
        if (!document.hidden) await state.task();
        if (!state.due) await pause();
      }
    };
    void loop();
    return (): void => {
      mounted = false;
    };
  }, [intervalMs]);
}

export interface Loaded<Data, Query> {
  /** What was asked for, which lags behind while the next answer is on its way. */
  query: Query;
  /** Stays as it was when a later call fails. */
  data: Data | undefined;
  error?: unknown;
}

/** Keeps the answer of one GET route up to date. A new `version` asks again at once. */
export function useResource<Data, Query extends Record<string, string | number | boolean>>(
  route: string,
  query: Query,
  version: number,
): Loaded<Data, Query> | undefined {
  const [loaded, setLoaded] = useState<Loaded<Data, Query>>();
  const fields = Object.entries(query).filter(([, value]) => value !== '');
  const path = `${route}?${new URLSearchParams(fields.map(([name, value]) => [name, String(value)]))}`;
  const load = (): Promise<void> =>
    callApi<Data>(path).then(
      (data) => setLoaded({ query, data }),
      (error: unknown) => setLoaded((before) => ({ query, data: undefined, ...before, error })),
    );
  usePolling(load, 1000, `${path} ${version}`);
  return loaded;
}
