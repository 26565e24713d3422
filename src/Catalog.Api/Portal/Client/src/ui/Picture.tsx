import { useEffect, useState } from "preact/hooks";
import { fetchBlob, sessionKey, apiUrl } from "../api/client";
import { Icon } from "./Icon";

/** A picture from the API, or a placeholder. An img cannot send a key, so with one the picture is fetched instead. */
export function Picture({ path, alt = "" }: { path: string | undefined; alt?: string }) {
  const [fetched, setFetched] = useState<{ path: string; url: string }>();
  const [broken, setBroken] = useState<string>();
  const hasKey = sessionKey.value !== undefined;

  useEffect(() => {
    if (!hasKey || !path) {
      return undefined;
    }

    const request = new AbortController();
    let url = "";
    fetchBlob(path, request.signal).then(
      blob => setFetched({ path, url: (url = URL.createObjectURL(blob)) }),
      () => request.signal.aborted || setBroken(path),
    );
    return () => {
      request.abort();
      URL.revokeObjectURL(url);
    };
  }, [path, hasKey]);

  const source = hasKey ? fetched?.path === path && fetched?.url : path && apiUrl(path);
  return (
    <span class="picture">
      {source && broken !== path ? (
        <img src={source} alt={alt} loading="lazy" onError={() => setBroken(path)} />
      ) : (
        <Icon name="image" />
      )}
    </span>
  );
}
