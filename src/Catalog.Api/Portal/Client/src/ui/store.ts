import { useLayoutEffect, useState } from "preact/hooks";

/** A value that lives outside any one component. */
export class Store<T> {
  readonly listeners = new Set<(value: T) => void>();

  constructor(public value: T) {}

  set(value: T): void {
    this.value = value;
    this.listeners.forEach(listener => listener(value));
  }
}

export function useStore<T>(store: Store<T>): T {
  const [value, setValue] = useState(store.value);
  useLayoutEffect(() => {
    store.listeners.add(setValue);
    setValue(store.value);
    return () => store.listeners.delete(setValue);
  }, [store]);
  return value;
}
