import { useEffect, useRef, useState } from "preact/hooks";

export interface Loaded<T> {
  /** The last answer. It stays while the next one loads, so that the page does not flicker. */
  data: T | undefined;
  error: Error | undefined;
  loading: boolean;
  reload: () => void;
}

/** A change waits this long for the next one, so that dragging a slider does not flood the service. */
const SETTLE_TIME = 120;

/** Loads whenever `input` changes in value, and abandons the request that it overtakes. */
export function useLoad<I, T>(input: I, load: (input: I, signal: AbortSignal) => Promise<T>): Loaded<T> {
  const [attempt, setAttempt] = useState(0);
  const [result, setResult] = useState<{ key: string; data?: T; error?: Error }>();
  const key = JSON.stringify([input, attempt]);
  const start = useLatest((signal: AbortSignal) => load(input, signal));
  const delay = useRef(0);

  useEffect(() => {
    const request = new AbortController();
    const timer = setTimeout(() => {
      start.current(request.signal).then(
        data => request.signal.aborted || setResult({ key, data }),
        (error: unknown) => request.signal.aborted || setResult({ key, error: asError(error) }),
      );
    }, delay.current);
    delay.current = SETTLE_TIME;
    return () => {
      clearTimeout(timer);
      request.abort();
    };
  }, [key, start]);

  const loading = result?.key !== key;
  return { data: result?.data, error: loading ? undefined : result.error, loading, reload: () => setAttempt(count => count + 1) };
}

/** Loads again some milliseconds after each answer, or not at all when `interval` is undefined. */
export function usePolling({ loading, reload }: Loaded<unknown>, interval: number | undefined): void {
  const latest = useLatest(reload);
  useEffect(() => {
    const timer = loading || interval === undefined ? undefined : setTimeout(() => latest.current(), interval);
    return () => clearTimeout(timer);
  }, [loading, interval, latest]);
}

export interface Action {
  run: (work: () => Promise<unknown>) => void;
  busy: boolean;
  error: Error | undefined;
}

/** The state of something that a user set going. */
export function useAction(): Action {
  const [state, setState] = useState<{ busy: boolean; error?: Error }>({ busy: false });
  function run(work: () => Promise<unknown>): void {
    setState({ busy: true });
    work().then(
      () => setState({ busy: false }),
      (error: unknown) => setState({ busy: false, error: asError(error) }),
    );
  }

  return { run, busy: state.busy, error: state.error };
}

/** Lets a listener that is attached once see the values of the latest render. */
export function useLatest<T>(value: T): { readonly current: T } {
  const ref = useRef(value);
  ref.current = value;
  return ref;
}

export function useTitle(title: string): void {
  useEffect(() => {
    document.title = `${title} · Catalog`;
  }, [title]);
}

export function asError(error: unknown): Error {
  return error instanceof Error ? error : new Error(String(error));
}
