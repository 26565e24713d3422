import type { Look } from "../../api/fields";
import { day, percent } from "../../ui/format";
import { LookDetails } from "../LookDetails";
import { markOf } from "../sky";
import { startOf, type Period } from "./periods";
import { WHOLE_FARM, type FarmRow } from "./useFarm";

interface Props {
  set: string;
  row: FarmRow;
  look: Look;
  period: Period;
  threshold: number;
  onChoose: (look: Look) => void;
  linkTo: (id: number, look: Look) => string;
}

/** The look behind a mark, and the other passes that the mark stands for. */
export function FarmLook({ set, row, look, period, threshold, onChoose, linkTo }: Props) {
  const passes = row.looks.filter(other => startOf(other.date, period) === startOf(look.date, period));
  return (
    <>
      <header class="row">
        <strong class="grow clip muted">{row.name}</strong>
        {row.id !== WHOLE_FARM && <a href={linkTo(row.id, look)}>Map and calendar</a>}
      </header>
      <LookDetails look={look} set={set} field={row.id === WHOLE_FARM ? undefined : row.id} />
      {passes.length > 1 && (
        <section class="period-passes" aria-label={`Passes of this ${period}`}>
          <h3>Passes of this {period}</h3>
          {passes.map(pass => (
            <button key={pass.datetime} class="row" aria-pressed={pass === look} onClick={() => onChoose(pass)}>
              <span {...markOf(pass, threshold)} />
              <span class="grow clip">
                {day(pass.date)} <small>{pass.collection}</small>
              </span>
              <span class="figure">
                {percent(pass.clear_percent)}
                {pass.warnings.length > 0 && "*"}
              </span>
            </button>
          ))}
        </section>
      )}
    </>
  );
}
