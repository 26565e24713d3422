import { sessionKey } from "../api/client";
import { identify, type Caller } from "../api/operations";
import { useLoad, type Loaded } from "../ui/hooks";
import { useStore } from "../ui/store";

/** Whose key this tab holds, or null if it holds none. */
export function useCaller(): Loaded<Caller | null> {
  return useLoad(useStore(sessionKey), async (key, signal) => (key === undefined ? null : identify(undefined, signal)));
}
