import { useEffect } from "preact/hooks";
import { listSets } from "../api/fields";
import { search } from "../api/scenes";
import { href } from "../route";
import { useLoad } from "../ui/hooks";

/** The portal's first page is the search, unless there is nothing to search yet. */
export function Home({ params }: { params: URLSearchParams }) {
  const { data: section = "search", loading } = useLoad(null, startingSection);
  useEffect(() => {
    if (!loading) {
      location.replace(href([section], Object.fromEntries(params)));
    }
  }, [loading, section, params]);
  return null;
}

async function startingSection(_: unknown, signal: AbortSignal): Promise<string> {
  const { scenes } = await search({ limit: 1, count: false, fields: { include: ["id"] } }, signal);
  if (scenes.length > 0) {
    return "search";
  }

  return (await listSets(null, signal)).length > 0 ? "fields" : "follow";
}
