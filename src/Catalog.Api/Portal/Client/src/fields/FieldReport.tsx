import type { Gap, Look, SavedField } from "../api/fields";
import { setParams } from "../route";
import { Download } from "../ui/Download";
import { count, day, decimal, plural, TIME_ZONE } from "../ui/format";
import { Icon } from "../ui/Icon";
import { Segments, Select } from "../ui/Inputs";
import { Await, Empty } from "../ui/States";
import { BestDates } from "./BestDates";
import { Calendar } from "./Calendar";
import { FieldMap } from "./FieldMap";
import { LookDetails } from "./LookDetails";
import { readFilters, ReportFilters, reportPath } from "./ReportFilters";
import { useReport, type Fill } from "./useReport";

interface Props {
  set: string;
  field: SavedField;
  neighbours: SavedField[] | undefined;
  linkTo: (id: number) => string;
  params: URLSearchParams;
  fill: Fill;
}

export function FieldReport({ set, field, neighbours, linkTo, params, fill }: Props) {
  const filters = readFilters(params);
  const { from, to, threshold } = filters;
  const period = params.get("period") === "week" ? "week" : "month";
  const pathOf = (report: string, more = {}) => reportPath(set, report, filters, { field: field.id, ...more });
  const timeline = useReport<Look>(pathOf("timeline"), fill);
  const best = useReport<Look>(pathOf("best", { period }), fill);
  const gap = useReport<Gap>(pathOf("gaps", { aoi_clear_min: threshold }), fill).data?.rows[0];

  const looks = timeline.data?.rows ?? [];
  const clear = looks.filter(look => look.clear_percent >= threshold);
  const chosen = looks.find(look => look.datetime === params.get("pass")) ?? clear.at(-1) ?? looks.at(-1);
  const years = [...new Set(looks.map(look => look.date.slice(0, 4)))].reverse();
  const year = chosen?.date.slice(0, 4) ?? "";
  const inYear = (all: Look[], which = year) => all.filter(look => look.date.startsWith(which));
  const choose = (look: Look | undefined) => setParams({ pass: look?.datetime });
  const { name, hectares, attributes } = field.properties;
  const facts = Object.entries(attributes).flatMap(([key, value]) =>
    typeof value === "string" && value && value !== name && key !== "id" ? [`${key}: ${value}`] : [],
  );

  return (
    <div class="report" aria-busy={timeline.loading && fill !== "filling"}>
      <header>
        <div class="grow">
          <h1>{name}</h1>
          <p class="muted">{[`${decimal(hectares)} ha`, ...facts.slice(0, 3)].join(" · ")}</p>
        </div>
        <ReportFilters {...filters} />
        <Download class="button" path={pathOf("timeline", { f: "csv" })} name={`${name} passes.csv`}>
          <Icon name="download" /> Download CSV
        </Download>
      </header>
      <div class="stack">
        <Await loaded={timeline} what="The passes" rows={5}>
          {({ scenes_without_mask: unmeasured }) => (
            <>
              {looks.length > 0 && <Summary looks={looks} clear={clear} gap={gap} />}
              <section class="card stack">
                <header class="row spread">
                  <h2>Passes {years.length === 1 && `in ${year}`}</h2>
                  {years.length > 1 && (
                    <Select
                      label="Year"
                      value={year}
                      options={years.map(each => [each, each])}
                      onChange={other => choose(inYear(looks, other).at(-1))}
                    />
                  )}
                </header>
                {looks.length > 0 ? (
                  <Calendar looks={inYear(looks)} threshold={threshold} chosen={chosen} onChoose={choose} />
                ) : (
                  <Empty icon="field" title="No pass over this field">
                    <p>No measured scene covers it{from || to ? " between these dates" : " yet"}.</p>
                  </Empty>
                )}
                {looks.length > 0 && <p class="hint">Dates are in your time zone, {TIME_ZONE}.</p>}
                {unmeasured > 0 && (
                  <p class="hint">Not shown: {plural(unmeasured, "scene")} over this field with no measured mask.</p>
                )}
              </section>
            </>
          )}
        </Await>
        {looks.length > 0 && (
          <section class="card stack">
            <header class="row">
              <h2 class="grow">Best dates</h2>
              <Segments
                label="One date for each"
                value={period}
                options={[
                  ["week", "Weekly"],
                  ["month", "Monthly"],
                ]}
                onChange={value => setParams({ period: value })}
              />
              <Download class="button quiet" path={pathOf("best", { period, f: "csv" })} name={`${name} best dates.csv`}>
                <Icon name="download" /> CSV
              </Download>
            </header>
            <Await loaded={best} what="The best dates">
              {({ rows }) => <BestDates looks={inYear(rows)} threshold={threshold} chosen={chosen} onChoose={choose} />}
            </Await>
          </section>
        )}
      </div>
      <aside class="card look" aria-label="The chosen pass">
        <FieldMap field={field} neighbours={neighbours} look={chosen} linkTo={linkTo} />
        {chosen && <LookDetails look={chosen} set={set} field={field.id} />}
      </aside>
    </div>
  );
}

function Summary({ looks, clear, gap }: { looks: Look[]; clear: Look[]; gap: Gap | undefined }) {
  const latest = clear.at(-1);
  return (
    <dl class="card stats">
      <div>
        <dt>Clear passes</dt>
        <dd>
          {count(clear.length)} <small>of {count(looks.length)}</small>
        </dd>
      </div>
      <div>
        <dt>Last clear</dt>
        <dd>{latest ? day(latest.date) : "Never"}</dd>
      </div>
      <div>
        <dt>Longest gap</dt>
        <dd>
          {gap?.days == null ? "–" : plural(gap.days, "day")} {gap?.from && <small>from {day(gap.from)}</small>}
        </dd>
      </div>
    </dl>
  );
}
