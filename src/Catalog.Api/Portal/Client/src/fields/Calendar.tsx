import type { Look } from "../api/fields";
import { MONTHS } from "../ui/format";
import { describe, markOf } from "./sky";
import { SkyLegend } from "./SkyLegend";

const WEEKDAYS = ["M", "T", "W", "T", "F", "S", "S"];

export interface LooksProps {
  looks: Look[];
  threshold: number;
  chosen: Look | undefined;
  onChoose: (look: Look) => void;
}

/** The months of one year, from its first pass to its last. A day with several passes shows its clearest. */
export function Calendar(props: LooksProps) {
  const { looks, threshold } = props;
  const byDate = new Map([...looks].sort((a, b) => a.clear_percent - b.clear_percent).map(look => [look.date, look]));
  const [first, last] = [looks[0], looks.at(-1)].map(look => new Date(look?.date ?? 0)) as [Date, Date];
  const months = Array.from({ length: last.getUTCMonth() - first.getUTCMonth() + 1 }, (_, index) => first.getUTCMonth() + index);
  return (
    <>
      <div class="calendar">
        {months.map(month => (
          <Month key={month} year={first.getUTCFullYear()} month={month} byDate={byDate} {...props} />
        ))}
      </div>
      <SkyLegend threshold={threshold}>
        {looks.some(look => look.warnings.length > 0) && <li>* Rests on a scene with a warning</li>}
      </SkyLegend>
    </>
  );
}

function Month({
  year,
  month,
  byDate,
  threshold,
  chosen,
  onChoose,
}: LooksProps & { year: number; month: number; byDate: Map<string, Look> }) {
  const days = Array.from(
    { length: new Date(Date.UTC(year, month + 1, 0)).getUTCDate() },
    (_, index) => new Date(Date.UTC(year, month, index + 1)),
  );
  return (
    <div class="month" role="group" aria-label={`${MONTHS[month] ?? ""} ${year}`}>
      <h3>{MONTHS[month]}</h3>
      {WEEKDAYS.map((letter, index) => (
        <b key={index} aria-hidden="true">
          {letter}
        </b>
      ))}
      {days.map(date => {
        const look = byDate.get(date.toISOString().slice(0, 10));
        const style = { gridColumn: ((date.getUTCDay() + 6) % 7) + 1 };
        const mark = look && markOf(look, threshold);
        return mark ? (
          <button
            key={date.getUTCDate()}
            class={mark.class}
            style={{ ...mark.style, ...style }}
            title={describe(look)}
            aria-label={describe(look)}
            aria-pressed={look.date === chosen?.date}
            onClick={() => onChoose(look)}
          >
            {date.getUTCDate()}
            {look.warnings.length > 0 && "*"}
          </button>
        ) : (
          <span key={date.getUTCDate()} style={style} aria-hidden="true">
            {date.getUTCDate()}
          </span>
        );
      })}
    </div>
  );
}
