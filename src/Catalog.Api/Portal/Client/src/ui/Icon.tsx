const PATHS = {
  alert: "M8 2 14.5 13.5h-13ZM8 6.5v3M8 11.5v.1",
  back: "M13 8H3M7 4 3 8l4 4",
  bookmark: "M4 2.5h8V14l-4-3-4 3Z",
  box: "M2.5 3.5h11v9h-11Z",
  check: "m3 8.5 3.2 3.2L13 4.8",
  close: "m4 4 8 8M12 4l-8 8",
  code: "M5 4.5 1.5 8 5 11.5M11 4.5 14.5 8 11 11.5M9.2 3 6.8 13",
  compare: "M2 3h12v10H2ZM8 3v10",
  copy: "M5.5 5.5h8v8h-8ZM3.5 10.5h-1v-8h8v1",
  download: "M8 2v8M4.5 7 8 10.5 11.5 7M2.5 13.5h11",
  external: "M5 11l6-6M6 5h5v5",
  field: "M2 5l8-2.5L14 11l-9 2.5ZM5 4.2l3 8.3M7.7 3.3l3.4 8.4",
  filter: "M2 4h12M4.5 8h7M6.5 12h3",
  fit: "M2.5 6V2.5H6M10 2.5h3.5V6M13.5 10v3.5H10M6 13.5H2.5V10",
  image: "M2 3h12v10H2Zm0 8 3.5-3.5L9 11l2-2 3 3M10.5 6v.1",
  key: "M7.8 8.2 13.5 2.5M11 5l2 2M8.5 10.5a3 3 0 1 1-6 0 3 3 0 0 1 6 0Z",
  polygon: "M2.5 6.5 8 2.5l5.5 3-1.5 8H4.5Z",
  retry: "M13 8a5 5 0 1 1-1.6-3.7L13 5.8M13 2.5v3.3H9.7",
  search: "m10.5 10.5 3.5 3.5M12 7A5 5 0 1 1 2 7a5 5 0 0 1 10 0Z",
  upload: "M8 10.5v-8M4.5 5.5 8 2l3.5 3.5M2.5 13.5h11",
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }) {
  return (
    <svg class="icon" viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
