import { useState } from "preact/hooks";
import { listFields } from "../api/fields";
import { href } from "../route";
import { count, decimal } from "../ui/format";
import { useLoad } from "../ui/hooks";
import { Icon } from "../ui/Icon";
import { TextField } from "../ui/Inputs";
import { Await, Failure } from "../ui/States";
import { FieldReport } from "./FieldReport";
import type { Fill } from "./useReport";

/** More fields than this are found by name. */
const MOST_LISTED = 300;

interface Props {
  set: string;
  fieldId: string | undefined;
  params: URLSearchParams;
  fill: Fill;
}

/** One field's report, beside the list of its set's fields. */
export function FieldPage({ set, fieldId, params, fill }: Props) {
  const [q, setQ] = useState("");
  const listed = useLoad({ set, q, limit: MOST_LISTED }, listFields);
  const chosen = useLoad({ set, field: fieldId, limit: 1 }, listFields);
  const field = chosen.data?.features[0];
  const linkTo = (id: number) => href(["fields", set, id], Object.fromEntries(params));
  return (
    <div class="fields">
      <nav class="card stack" aria-label="Fields">
        <a class="button" href={href(["fields", set], { ...Object.fromEntries(params), view: "farm", field: field?.id })}>
          <Icon name="back" /> Whole farm
        </a>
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
      </nav>
      {chosen.error && <Failure title="The field could not be loaded" error={chosen.error} retry={chosen.reload} />}
      {field && (
        <FieldReport set={set} field={field} neighbours={listed.data?.features} linkTo={linkTo} params={params} fill={fill} />
      )}
    </div>
  );
}
