export type Range = readonly [min: number, max: number];

interface ThumbProps {
  label: string;
  value: number;
  onChange: (value: number) => void;
}

/** A range of percent, as two native sliders on one track, so that the keyboard and screen readers work unaided. */
export function RangeSlider(props: { symbol: string; label: string; value: Range; onChange: (value: Range) => void }) {
  const {
    symbol,
    label,
    value: [min, max],
    onChange,
  } = props;
  return (
    <div class="slider">
      <div class="row spread">
        <span>
          <b>{symbol}</b> {label}
        </span>
        <span class="figure">
          {min} – {max}%
        </span>
      </div>
      <div class={min > 50 ? "track low-on-top" : "track"} style={{ "--from": min, "--to": max }}>
        <Thumb label={`Least ${symbol}`} value={min} onChange={value => onChange([value, Math.max(value, max)])} />
        <Thumb label={`Greatest ${symbol}`} value={max} onChange={value => onChange([Math.min(value, min), value])} />
      </div>
    </div>
  );
}

/** The least percent that passes. */
export function MinimumSlider({ label, value, onChange }: ThumbProps) {
  return (
    <div class="slider">
      <div class="row spread">
        <span>{label}</span>
        <span class="figure">{value === 0 ? "any" : `≥ ${value}%`}</span>
      </div>
      <div class="track" style={{ "--from": value, "--end": "100%" }}>
        <Thumb label={label} value={value} onChange={onChange} />
      </div>
    </div>
  );
}

function Thumb({ label, value, onChange }: ThumbProps) {
  return <input type="range" aria-label={label} value={value} onInput={event => onChange(event.currentTarget.valueAsNumber)} />;
}
