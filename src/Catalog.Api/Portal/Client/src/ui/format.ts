const whole = new Intl.NumberFormat("en");
const compact = new Intl.NumberFormat("en", { notation: "compact" });
const measure = new Intl.NumberFormat("en", { maximumFractionDigits: 2 });

export const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

export const count = (value: number): string => whole.format(value);

export const shortCount = (value: number): string => compact.format(value);

export const decimal = (value: number): string => measure.format(value);

export const plural = (value: number, noun: string): string => `${count(value)} ${noun}${value === 1 ? "" : "s"}`;

export const percent = (value: number): string => `${Number(value.toFixed(1))}%`;

/** The browser's time zone, which field reports use. A browser that cannot name its own gets UTC. */
export const TIME_ZONE = /^(?!Etc\/Unknown)[A-Z].*/.exec(new Intl.DateTimeFormat().resolvedOptions().timeZone)?.[0] ?? "UTC";

const clock = new Intl.DateTimeFormat("en-GB", { timeStyle: "short", timeZone: TIME_ZONE });

export const localTime = (time: string): string => `${clock.format(new Date(time))} ${TIME_ZONE}`;

/** A date as it is written, or the day of a time in UTC. */
export function day(time: string): string {
  const date = new Date(time);
  return `${date.getUTCDate()} ${MONTHS[date.getUTCMonth()] ?? ""} ${date.getUTCFullYear()}`;
}

/** The date of a time in the browser's zone. Swedish writes it as ISO 8601 does. */
export const localDate = (time: string): string => new Date(time).toLocaleDateString("sv");

export const moment = (time: string): string => `${day(time)}, ${new Date(time).toISOString().slice(11, 16)} UTC`;

export function bytes(size: number): string {
  return size < 1e6 ? `${Math.ceil(size / 1e3)} kB` : `${(size / 1e6).toFixed(1)} MB`;
}

/** Turns a name such as `clear_plot_percent` into words. */
export function words(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1).replaceAll("_", " ");
}

export const clamp = (value: number, min: number, max: number): number => Math.min(max, Math.max(min, value));
