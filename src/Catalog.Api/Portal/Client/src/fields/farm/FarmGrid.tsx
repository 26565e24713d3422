import { useMemo } from "preact/hooks";
import type { Look } from "../../api/fields";
import { plural } from "../../ui/format";
import { useLatest } from "../../ui/hooks";
import { describe, markOf } from "../sky";
import { moveFocus } from "./gridKeys";
import { clearestOf, monthOf, nameOf, startOf, type Period } from "./periods";
import { ScrollFrame } from "./ScrollFrame";
import { WHOLE_FARM, type FarmRow } from "./useFarm";

/** So few columns have room for larger marks. */
const FEW_COLUMNS = 24;

interface Props {
  rows: FarmRow[];
  columns: string[];
  period: Period;
  threshold: number;
  chosen: Look | undefined;
  onChoose: (look: Look) => void;
  linkTo: (id: number) => string;
}

/** Tab stops at the chosen mark alone. From there the arrow keys reach every mark and name. */
export function FarmGrid({ rows, chosen, linkTo, ...shared }: Props) {
  const { columns, period } = shared;
  const column = chosen && startOf(chosen.date, period);
  const isShown = column !== undefined && columns.includes(column);

  const span = [...new Set([columns[0], columns.at(-1)])]
    .map(end => nameOf(end ?? "", period === "week" ? "day" : period))
    .join(" to ");
  return (
    <ScrollFrame key={period} caption={`${plural(columns.length, period)} with a pass, ${span}`}>
      <table
        class={columns.length <= FEW_COLUMNS ? "farm-grid few" : "farm-grid"}
        role="grid"
        aria-label="Clear share of each field on each date"
        onKeyDown={moveFocus}
      >
        <Heading columns={columns} period={period} />
        <tbody>
          {rows.map((row, index) => {
            const selected = isShown && row.id === chosen?.field ? column : undefined;
            const tabStop = !isShown && index === 0 ? columns.at(-1) : selected;
            return <Row key={row.id} row={row} link={linkTo(row.id)} selected={selected} tabStop={tabStop} {...shared} />;
          })}
        </tbody>
      </table>
    </ScrollFrame>
  );
}

function Heading({ columns, period }: Pick<Props, "columns" | "period">) {
  const groupOf = (column: string) => column.slice(0, period === "month" ? 4 : 7);
  const groups = [...new Set(columns.map(groupOf))];
  return (
    <thead>
      <tr aria-hidden="true">
        <td />
        {groups.map(group => {
          const span = columns.filter(column => groupOf(column) === group).length;
          const year = group.slice(0, 4);
          return (
            <td key={group} colSpan={span}>
              <div>
                <span>
                  {period !== "month" && <b>{monthOf(group)}</b>} {year}
                </span>
              </div>
            </td>
          );
        })}
      </tr>
      <tr>
        <th scope="col">
          <span class="unseen">Field</span>
        </th>
        {columns.map(column => (
          <th key={column} scope="col" aria-label={nameOf(column, period)}>
            {period === "month" ? monthOf(column).charAt(0) : Number(column.slice(8))}
          </th>
        ))}
      </tr>
    </thead>
  );
}

interface RowProps extends Pick<Props, "columns" | "period" | "threshold" | "onChoose"> {
  row: FarmRow;
  link: string;
  selected: string | undefined;
  tabStop: string | undefined;
}

/** Drawn again only when it changes, since a page may hold twenty thousand marks. */
function Row({ row, link, columns, period, threshold, selected, tabStop, onChoose }: RowProps) {
  const choose = useLatest(onChoose);
  return useMemo(() => {
    const looks = clearestOf(row.looks, period);
    return (
      <tr class={row.id === WHOLE_FARM ? "whole" : undefined}>
        <th scope="row" tabIndex={-1} title={row.name}>
          {row.id === WHOLE_FARM ? (
            <span class="clip">{row.name}</span>
          ) : (
            <a class="clip" href={link} tabIndex={-1}>
              {row.name}
            </a>
          )}
        </th>
        {columns.map(column => {
          const look = looks.get(column);
          const label = `${row.name}, ${look ? describe(look) : `${nameOf(column, period)}: no measured pass`}`;
          const mark = look ? markOf(look, threshold) : { class: "sky none" };
          return (
            <td
              key={column}
              {...mark}
              class={look?.warnings.length ? `${mark.class} warned` : mark.class}
              title={label}
              aria-label={label}
              aria-selected={look && column === selected}
              tabIndex={column === tabStop ? 0 : -1}
              onClick={look && (() => choose.current(look))}
            />
          );
        })}
      </tr>
    );
  }, [row, link, columns, period, threshold, selected, tabStop, choose]);
}
