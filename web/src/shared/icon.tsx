/** Outlines on a grid of 24, drawn with a round pen. */
const outlines = {
  home: "M3 11l9-8 9 8M5 10v10h5v-6h4v6h5V10",
  calendar: "M4 5h16v16H4zM4 10h16M8 3v4M16 3v4",
  bell: "M6 10a6 6 0 0 1 12 0v4l2 3H4l2-3zM10 21h4",
  message: "M4 4h16v12H10l-4 4v-4H4zM8 8h8M8 12h5",
  menu: "M4 6h16M4 12h16M4 18h16",
  list: "M10 6h10M10 12h10M10 18h10M3 6l1.5 1.5L7 4.5M3 12l1.5 1.5L7 10.5M3 18l1.5 1.5L7 16.5",
  person: "M8 8a4 4 0 1 0 8 0 4 4 0 1 0-8 0M4 21c1-8 15-8 16 0",
  people: "M6 8a3 3 0 1 0 6 0 3 3 0 1 0-6 0M2 20c1-7 13-7 14 0M16 5a3 3 0 0 1 0 6M18 15c2 .5 3.5 2 4 5",
  phone: "M4 4h5l1.5 5L8 11c1 2.5 2.5 4 5 5l2-2.5 5 1.5v5C11 21 3 13 4 4z",
  video: "M3 6h12v12H3zM15 10l6-3v10l-6-3",
  mail: "M3 5h18v14H3zM3 7l9 6 9-6",
  document: "M6 3h8l5 5v13H6zM13 3v6h6M10 13h5M10 17h5",
  pulse: "M2 12h5l2-6 5 12 2-6h6",
  settings: "M4 7h8M18 7h2M4 17h2M12 17h8M12 7a3 3 0 1 0 6 0 3 3 0 1 0-6 0M6 17a3 3 0 1 0 6 0 3 3 0 1 0-6 0",
  clock: "M3 12a9 9 0 1 0 18 0 9 9 0 1 0-18 0M12 7v5l3 2",
  suitcase: "M3 8h18v12H3zM9 8V4h6v4M8 8v12M16 8v12",
  key: "M3 15a5 5 0 1 0 10 0 5 5 0 1 0-10 0M12 11l8-8M17 6l3 3",
  eye: "M2 12c5-9 15-9 20 0-5 9-15 9-20 0M9 12a3 3 0 1 0 6 0 3 3 0 1 0-6 0",
  download: "M12 4v11M7 11l5 5 5-5M5 20h14",
  leave: "M10 4H5v16h5M10 12h11M17 8l4 4-4 4",
  plus: "M12 5v14M5 12h14",
  check: "M5 13l4 4L19 7",
  close: "M6 6l12 12M18 6L6 18",
  previous: "M15 5l-7 7 7 7",
  next: "M9 5l7 7-7 7",
  info: "M3 12a9 9 0 1 0 18 0 9 9 0 1 0-18 0M12 11v5M12 8v.01",
  warning: "M12 3l10 18H2zM12 10v4M12 17.5v.01",
};

export type IconName = keyof typeof outlines;

/** A decoration beside a text, never in its place. A page draws one of its own by giving `path`. */
export function Icon(props: { name: IconName } | { path: string }) {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={"name" in props ? outlines[props.name] : props.path} />
    </svg>
  );
}
