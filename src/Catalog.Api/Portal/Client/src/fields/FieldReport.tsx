import { apiPath, fetchJson } from "../api/client";
import type { Gap, Look, Report, SavedField } from "../api/fields";
import { setParams } from "../route";
import { Download } from "../ui/Download";
import { clamp, count, day, decimal, plural, TIME_ZONE } from "../ui/format";
import { useLoad } from "../ui/hooks";
import { Icon } from "../ui/Icon";
import { DateField, Segments, Select, SelectField } from "../ui/Inputs";
import { Await, Empty } from "../ui/States";
import { BestDates } from "./BestDates";
import { Calendar } from "./Calendar";
import { FieldMap } from "./FieldMap";
import { LookDetails } from "./LookDetails";

const THRESHOLDS = [100, 99, 95, 90, 80, 70];
const DEFAULT_THRESHOLD = 90;

interface Props {
  set: string;
  field: SavedField;
  neighbours: SavedField[] | undefined;
  linkTo: (id: number) => string;
  params: URLSearchParams;
}

const load = <Row,>(path: string, signal: AbortSignal) => fetchJson<Report<Row>>(path, { signal });

export function FieldReport({ set, field, neighbours, linkTo, params }: Props) {
  const [from, to] = [params.get("from") ?? "", params.get("to") ?? ""];
  const threshold = clamp(Number(params.get("clear")) || DEFAULT_THRESHOLD, 1, 100);
  const period = params.get("period") === "week" ? "week" : "month";
  const datetime = from || to ? `${from || ".."}/${to || ".."}` : undefined;
  const pathOf = (report: string, more = {}) =>
    apiPath(["fields", set, report], { field: field.id, datetime, timezone: TIME_ZONE, ...more });
  const timeline = useLoad(pathOf("timeline"), load<Look>);
  const best = useLoad(pathOf("best", { period }), load<Look>);
  const gap = useLoad(pathOf("gaps", { aoi_clear_min: threshold }), load<Gap>).data?.rows[0];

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
    <div class="report" aria-busy={timeline.loading}>
      <header>
        <div class="grow">
          <h1>{name}</h1>
          <p class="muted">{[`${decimal(hectares)} ha`, ...facts.slice(0, 3)].join(" · ")}</p>
        </div>
        <DateField label="From" value={from} onChange={value => setParams({ from: value })} />
        <DateField label="To" value={to} onChange={value => setParams({ to: value })} />
        <SelectField
          label="Clear means"
          value={String(threshold)}
          options={[...new Set([...THRESHOLDS, threshold])].map(least => [String(least), `≥ ${least}% in view`])}
          onChange={value => setParams({ clear: value })}
        />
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
        {chosen && <LookDetails look={chosen} set={set} field={field} />}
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
