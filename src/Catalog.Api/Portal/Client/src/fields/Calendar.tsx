import type { Look } from "../api/fields";
import { day, MONTHS, percent } from "../ui/format";

/** Below this share in view, a pass is of no use. */
const CLOUDY_BELOW = 30;

const WEEKDAYS = ["M", "T", "W", "T", "F", "S", "S"];

export interface LooksProps {
  looks: Look[];
  threshold: number;
  chosen: Look | undefined;
  onChoose: (look: Look) => void;
}

export const skyOf = (look: Look, threshold: number): string =>
  look.clear_percent >= threshold ? "clear" : look.clear_percent >= CLOUDY_BELOW ? "partly" : "cloudy";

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
      <ul class="legend" aria-label="Legend">
        <li>
          <span class="sky clear" /> Clear, {threshold}% or more in view
        </li>
        <li>
          <span class="sky partly" /> Partly clear
        </li>
        <li>
          <span class="sky cloudy" /> Under {Math.min(CLOUDY_BELOW, threshold)}% in view
        </li>
        {looks.some(look => look.warnings.length > 0) && <li>* Rests on a scene with a warning</li>}
      </ul>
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
        const label =
          look && `${day(look.date)}: ${percent(look.clear_percent)} clear${look.warnings.length > 0 ? ", with a warning" : ""}`;
        return look ? (
          <button
            key={date.getUTCDate()}
            class={`sky ${skyOf(look, threshold)}`}
            style={style}
            title={label}
            aria-label={label}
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
