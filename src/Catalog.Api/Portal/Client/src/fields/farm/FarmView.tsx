import "./farm.css";
import { useMemo, useRef, useState } from "preact/hooks";
import type { FieldSet, Look } from "../../api/fields";
import { href, setParams } from "../../route";
import { Download } from "../../ui/Download";
import { count, plural, TIME_ZONE, words } from "../../ui/format";
import { Icon } from "../../ui/Icon";
import { Segments, TextField } from "../../ui/Inputs";
import { Await, Caution, Empty } from "../../ui/States";
import { readFilters, ReportFilters, reportPath } from "../ReportFilters";
import { SkyLegend } from "../SkyLegend";
import type { Fill } from "../useReport";
import { FarmGrid } from "./FarmGrid";
import { FarmLook } from "./FarmLook";
import { columnsOf, PERIODS } from "./periods";
import { FIELDS_PER_PAGE, useFarm, type FarmRow } from "./useFarm";

/** Unless the user has chosen, dates are merged into weeks or months until there are no more columns than this. */
const USUAL_COLUMNS = 160;

const MOST_COLUMNS = 400;

/** Every field against every date. */
export function FarmView({ set, params, fill }: { set: FieldSet; params: URLSearchParams; fill: Fill }) {
  const filters = readFilters(params);
  const { from, to, threshold } = filters;
  const [q, setQ] = useState("");

  // Each page starts after the last field of the one before.
  const [starts, setStarts] = useState<number[]>([]);
  const { page, rows, wholeError, unmeasured } = useFarm(set, filters, q, starts.at(-1) ?? 0, fill);
  const aside = useRef<HTMLElement>(null);

  const dates = useMemo(() => [...new Set(rows.flatMap(row => row.looks.map(look => look.date)))], [rows]);
  const period =
    PERIODS.find(each => each === params.get("by")) ??
    PERIODS.find(each => columnsOf(dates, each).length <= USUAL_COLUMNS) ??
    "month";
  const allColumns = useMemo(() => columnsOf(dates, period), [dates, period]);
  const columns = useMemo(() => allColumns.slice(-MOST_COLUMNS), [allColumns]);

  const row = rows.find(({ id }) => String(id) === params.get("field")) ?? rows.find(({ looks }) => looks.length > 0);
  const chosen = row && chosenLook(row, params.get("pass"), threshold);
  const linkTo = (id: number, look?: Look) =>
    href(["fields", set.id, id], { from, to, clear: params.get("clear") ?? "", pass: look?.datetime });

  function choose(look: Look): void {
    setParams({ field: look.field, pass: look.datetime });

    // On a narrow screen the details lie below the grid.
    if (aside.current && aside.current.getBoundingClientRect().top > innerHeight - 120) {
      aside.current.scrollIntoView({ block: "nearest", behavior: "smooth" });
    }
  }

  function find(text: string): void {
    setQ(text);
    setStarts([]);
  }

  return (
    <div class="farm">
      <section class="card stack" aria-label="Whole farm">
        <header class="row">
          <h1 class="grow">Clear dates</h1>
          <Segments
            label="One column for each"
            value={period}
            options={PERIODS.map(each => [each, `${words(each)}s`])}
            onChange={by => setParams({ by })}
          />
          <Download
            class="button quiet"
            path={reportPath(set.id, "timeline", filters, { f: "csv" })}
            name={`${set.id} passes.csv`}
          >
            <Icon name="download" /> CSV
          </Download>
        </header>
        <div class="inline-form">
          <TextField label="Find a field" type="search" value={q} onChange={find} placeholder="Name" />
          <ReportFilters {...filters} />
        </div>
        {unmeasured > 0 && fill !== "filling" && (
          <Caution>Not shown: {plural(unmeasured, "scene")} over these fields with no measured mask.</Caution>
        )}
        <Await loaded={page} what="The passes" rows={4}>
          {({ rows: fields, matched }) => (
            <>
              {columns.length > 0 ? (
                <FarmGrid
                  rows={rows}
                  columns={columns}
                  period={period}
                  threshold={threshold}
                  chosen={chosen}
                  onChoose={choose}
                  linkTo={linkTo}
                />
              ) : (
                fields.length > 0 && <NoPasses isFilling={fill === "filling"} hasDates={Boolean(from || to)} />
              )}
              {matched === 0 && <p class="muted">No field has that name.</p>}
              {matched > FIELDS_PER_PAGE && (
                <nav class="row" aria-label="Pages of fields">
                  <span class="grow muted" role="status">
                    Fields {count(starts.length * FIELDS_PER_PAGE + 1)} to{" "}
                    {count(Math.min(matched, (starts.length + 1) * FIELDS_PER_PAGE))} of {count(matched)}
                  </span>
                  <button class="button" disabled={starts.length === 0} onClick={() => setStarts(starts.slice(0, -1))}>
                    Previous
                  </button>
                  <button
                    class="button"
                    disabled={(starts.length + 1) * FIELDS_PER_PAGE >= matched}
                    onClick={() => setStarts([...new Set([...starts, fields.at(-1)?.id ?? 0])])}
                  >
                    Next
                  </button>
                </nav>
              )}
            </>
          )}
        </Await>
        {columns.length > 0 && (
          <>
            <SkyLegend threshold={threshold}>
              <li>
                <span class="sky none" /> No measured pass
              </li>
              <li>
                <span class="sky warned" /> Has a warning
              </li>
            </SkyLegend>
            <p class="hint">
              Each mark is the clearest pass of its {period}, from any satellite. Dates are in your time zone, {TIME_ZONE}.
              {wholeError && ` There is no row for the whole farm. ${wholeError.message}`}
            </p>
          </>
        )}
        {allColumns.length > columns.length && (
          <Caution>
            Only the last {MOST_COLUMNS} of {plural(allColumns.length, period)} are shown. Set “To” for earlier ones.
          </Caution>
        )}
      </section>
      {chosen && (
        <aside ref={aside} class="card stack" aria-label="The chosen pass">
          <FarmLook
            set={set.id}
            row={row}
            look={chosen}
            period={period}
            threshold={threshold}
            onChoose={choose}
            linkTo={linkTo}
          />
        </aside>
      )}
    </div>
  );
}

function chosenLook({ looks }: FarmRow, pass: string | null, threshold: number): Look | undefined {
  return (
    looks.find(look => look.datetime === pass) ?? looks.filter(look => look.clear_percent >= threshold).at(-1) ?? looks.at(-1)
  );
}

function NoPasses({ isFilling, hasDates }: { isFilling: boolean; hasDates: boolean }) {
  return isFilling ? (
    <Empty icon="field" title="Waiting for the first scene">
      <p>Dates appear here as their masks are measured. The work goes on if you close this page.</p>
    </Empty>
  ) : (
    <Empty icon="field" title="No pass over these fields">
      <p>No measured scene covers them{hasDates ? " between these dates" : " yet"}.</p>
    </Empty>
  );
}
