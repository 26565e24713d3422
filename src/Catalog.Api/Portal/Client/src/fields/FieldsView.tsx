import "./fields.css";
import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { listFields, listSets, type FieldSet } from "../api/fields";
import { href, navigate } from "../route";
import { count, decimal } from "../ui/format";
import { useLoad, useTitle } from "../ui/hooks";
import { Icon } from "../ui/Icon";
import { SelectField, TextField } from "../ui/Inputs";
import { Await, Empty, Failure } from "../ui/States";
import { FieldReport } from "./FieldReport";
import { ImportFields } from "./ImportFields";

/** More fields than this are found by name. */
const MOST_LISTED = 300;

interface Props {
  setId: string | undefined;
  fieldId: string | undefined;
  params: URLSearchParams;
}

export function FieldsView({ setId, fieldId, params }: Props) {
  useTitle("Fields");
  const sets = useLoad(null, listSets);
  const [isImporting, setImporting] = useState(false);
  const importButton = (
    <button class="button" onClick={() => setImporting(true)}>
      <Icon name="upload" /> Import fields
    </button>
  );
  return (
    <div class="page">
      <Await loaded={sets} what="The fields">
        {all => {
          const set = setId ?? all[0]?.id;
          return set === undefined ? (
            <Empty icon="field" title="No fields yet">
              <p>Import a boundary file to see on which dates each field was clear.</p>
              {importButton}
            </Empty>
          ) : (
            <Fields key={set} sets={all} set={set} fieldId={fieldId} params={params} importButton={importButton} />
          );
        }}
      </Await>
      {isImporting && <ImportFields onImported={sets.reload} onClose={() => setImporting(false)} />}
    </div>
  );
}

function Fields(props: Omit<Props, "setId"> & { sets: FieldSet[]; set: string; importButton: ComponentChildren }) {
  const { sets, set, fieldId, params } = props;
  const [q, setQ] = useState("");
  const listed = useLoad({ set, q, limit: MOST_LISTED }, listFields);
  const chosen = useLoad({ set, field: fieldId, limit: 1 }, listFields);
  const field = chosen.data?.features[0];
  const linkTo = (id: number) => href(["fields", set, id], Object.fromEntries(params));
  return (
    <div class="fields">
      <nav class="card stack" aria-label="Fields">
        <SelectField
          label="Field set"
          value={set}
          options={sets.map(({ id, field_count }) => [id, `${id} (${count(field_count)})`])}
          onChange={id => navigate(href(["fields", id]))}
        />
        <TextField label="Find a field" type="search" value={q} onChange={setQ} placeholder="Name" />
        {!chosen.error && (
          <Await loaded={listed} what="The list">
            {({ features, numberMatched }) => (
              <ul class="field-list">
                {features.map(({ id, properties }) => (
                  <li key={id}>
                    <a href={linkTo(id)} aria-current={id === field?.id}>
                      <span class="clip">{properties.name}</span>
                      <small>{decimal(Number(properties.hectares.toPrecision(3)))} ha</small>
                    </a>
                  </li>
                ))}
                {features.length === 0 && <li class="hint">No field has that name.</li>}
                {numberMatched > features.length && (
                  <li class="hint">Find {count(numberMatched - features.length)} more by name.</li>
                )}
              </ul>
            )}
          </Await>
        )}
        {props.importButton}
      </nav>
      {chosen.error && <Failure title="The field could not be loaded" error={chosen.error} retry={chosen.reload} />}
      {field && <FieldReport set={set} field={field} neighbours={listed.data?.features} linkTo={linkTo} params={params} />}
    </div>
  );
}
