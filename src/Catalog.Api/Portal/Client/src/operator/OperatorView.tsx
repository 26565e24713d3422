import "./operator.css";
import { useState } from "preact/hooks";
import { apiUrl, sessionKey, setKey } from "../api/client";
import { aggregate, frequencyOf, listCollections, type Bucket } from "../api/scenes";
import { useFollows } from "../follows/useFollows";
import { KeyPage } from "../keys/KeyForm";
import { useCaller } from "../keys/useCaller";
import { count } from "../ui/format";
import { useLoad, usePolling, useTitle } from "../ui/hooks";
import { Icon } from "../ui/Icon";
import { FailedScenes } from "./FailedScenes";
import { Follows } from "./Follows";
import { Runs } from "./Runs";
import { Sources } from "./Sources";
import { Uploader } from "./Uploader";

const STATUSES = { done: "Measured", pending: "Waiting", failed: "Failed", none: "Nothing to measure" };

export function OperatorView() {
  useTitle("Operator");
  return sessionKey.value === undefined ? (
    <KeyPage
      title="Operator"
      purpose="Enter an API key to upload scenes, follow sources, see what failed and start reprocessing."
    />
  ) : (
    <Console />
  );
}

function Console() {
  // Goes up whenever something done here may have changed what the other panels show.
  const [version, setVersion] = useState(0);
  const onChange = () => setVersion(previous => previous + 1);
  const caller = useCaller().data;
  const isAdmin = caller?.scope === "admin";
  const follows = useFollows(isAdmin);
  const collections = useLoad(version, listCollections).data?.map(({ id }) => id) ?? [];
  const statuses = useLoad(version, async (_, signal) => (await aggregate(["status_frequency"], {}, signal)).status_frequency);
  usePolling(statuses, frequencyOf(statuses.data ?? [], "pending") > 0 ? 3000 : 30_000);
  return (
    <div class="page operator">
      <header class="row">
        <div class="grow">
          <h1>Operator</h1>
          <p class="muted">{caller ? `Using the key “${caller.name}”, with ${caller.scope} scope` : "Checking the key"}</p>
        </div>
        {isAdmin && (
          <a class="button quiet" href={apiUrl("jobs")} target="_blank" rel="noreferrer">
            Jobs <Icon name="external" />
          </a>
        )}
        <button class="button" onClick={() => setKey(undefined)}>
          Forget the key
        </button>
      </header>
      {caller?.scope === "read" && <p class="notice">This key can only read. Uploading and reprocessing need the write scope.</p>}
      {caller?.scope === "write" && <p class="notice">Follows and sources show only with an admin key.</p>}
      <Statuses buckets={statuses.data} />
      {isAdmin && <Follows follows={follows} />}
      <div class="columns">
        <div class="stack">
          <Uploader collections={collections} onChange={onChange} />
          {isAdmin && <Sources follows={follows.data ?? []} />}
        </div>
        <div class="stack">
          <FailedScenes version={`${version} ${frequencyOf(statuses.data ?? [], "failed")}`} onChange={onChange} />
          <Runs collections={collections} version={version} onChange={onChange} />
        </div>
      </div>
    </div>
  );
}

function Statuses({ buckets }: { buckets: Bucket[] | undefined }) {
  return (
    <dl class="card stats">
      {Object.entries(STATUSES).map(([status, label]) => (
        <div key={status}>
          <dt>{label}</dt>
          <dd>{buckets ? count(frequencyOf(buckets, status)) : "–"}</dd>
        </div>
      ))}
    </dl>
  );
}
