import { isFilling, listFollows, type Follow } from "../api/follows";
import { useLoad, usePolling, type Loaded } from "../ui/hooks";

/** Every follow, kept current. Only an admin may list them, so anyone else gets none. */
export function useFollows(isAdmin: boolean): Loaded<Follow[] | undefined> {
  const follows = useLoad(isAdmin, async (mayList, signal) => (mayList ? listFollows(signal) : undefined));
  const idle = follows.error ? 3000 : 15_000;
  const interval = follows.data?.some(isFilling) ? 1000 : idle;
  usePolling(follows, isAdmin ? interval : undefined);
  return follows;
}
