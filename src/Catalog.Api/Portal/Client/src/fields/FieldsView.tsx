import "./fields.css";
import { useState } from "preact/hooks";
import { sessionKey } from "../api/client";
import { listSets, type FieldSet } from "../api/fields";
import { isFilling } from "../api/follows";
import { FollowRow } from "../follows/FollowRow";
import { useFollows } from "../follows/useFollows";
import { KeyPage } from "../keys/KeyForm";
import { useCaller } from "../keys/useCaller";
import { href } from "../route";
import { useLoad, useTitle } from "../ui/hooks";
import { Icon } from "../ui/Icon";
import { Await, Empty, Problem, Skeleton } from "../ui/States";
import { useStore } from "../ui/store";
import { FarmView } from "./farm/FarmView";
import { FieldPage } from "./FieldPage";
import { ImportFields } from "./ImportFields";
import { lastImport, Notes } from "./Notes";
import { SetHeader } from "./SetHeader";

interface Props {
  setId: string | undefined;
  fieldId: string | undefined;
  params: URLSearchParams;
}

export function FieldsView({ setId, fieldId, params }: Props) {
  useTitle("Fields");
  const sets = useLoad(null, listSets);
  const [isImporting, setImporting] = useState(false);
  const set = sets.data?.find(({ id }) => setId === undefined || id === setId);
  const actions = (
    <div class="row">
      <button class="button" onClick={() => setImporting(true)}>
        <Icon name="upload" /> Import fields
      </button>
      <a class="button primary" href={href(["follow"], { set: set?.id })}>
        Follow a source
      </a>
    </div>
  );

  function content(all: FieldSet[]) {
    if (set) {
      return (
        <div class="stack">
          <SetHeader set={set} sets={all}>
            {actions}
          </SetHeader>
          <Fields key={`${set.id} ${set.imported}`} set={set} fieldId={fieldId} params={params} />
        </div>
      );
    }

    if (setId !== undefined) {
      return sets.loading ? <Skeleton /> : <MissingSet id={setId} />;
    }

    return (
      <Empty icon="field" title="No fields yet">
        <p>Bring a boundary file to see on which dates each field was clear.</p>
        {actions}
        {sessionKey.value === undefined && (
          <p class="hint">
            Private sets show only with <a href="#/operator">an API key</a>.
          </p>
        )}
      </Empty>
    );
  }

  return (
    <div class="page">
      <Await loaded={sets} what="The fields">
        {content}
      </Await>
      {isImporting && <ImportFields sets={sets.data ?? []} onImported={sets.reload} onClose={() => setImporting(false)} />}
    </div>
  );
}

/** The catalog does not tell a visitor without a key which private sets it has. */
function MissingSet({ id }: { id: string }) {
  return sessionKey.value === undefined ? (
    <KeyPage
      title="This field set needs a key"
      purpose={`“${id}” is private, or there is no such set. Enter an API key to open it.`}
    />
  ) : (
    <Empty icon="field" title={`There is no field set “${id}”`}>
      <a href="#/fields">See the saved sets</a>
    </Empty>
  );
}

function Fields({ set, fieldId, params }: Omit<Props, "setId"> & { set: FieldSet }) {
  const follows = useFollows(useCaller().data?.scope === "admin");
  const imported = useStore(lastImport);
  const own = follows.data?.filter(follow => follow.field_set === set.id) ?? [];
  const fill = own.some(isFilling) ? "filling" : own.reduce((sum, follow) => sum + follow.scenes.done, 0);

  // A set of one field is better seen as that field's calendar.
  const showsFarm = fieldId === undefined && (set.field_count > 1 || params.get("view") === "farm");
  return (
    <>
      {imported?.id === set.id && imported.imported === set.imported && <Notes notes={imported.notes} />}
      <Problem error={follows.error} retry={follows.reload} />
      {own.length > 0 && (
        <ul class="card rows follows" aria-label="Follows">
          {own.map(follow => (
            <FollowRow key={follow.id} follow={follow} onChange={follows.reload} />
          ))}
        </ul>
      )}
      {showsFarm ? (
        <FarmView set={set} params={params} fill={fill} />
      ) : (
        <FieldPage set={set.id} fieldId={fieldId} params={params} fill={fill} />
      )}
    </>
  );
}
