/** The README's chart. */
import type { Figures } from "./figures.js";
import { show } from "./report.js";

const ROWS = {
  eventfd: "eventfd write + read",
  epoll: "write + epoll_wait + read",
  pipe: "pipe, 64 B",
  raise: "raise with a handler",
  thread_switch: "round trip, two threads",
  thread_create: "thread create + join",
  fork: "fork + exit + wait",
};
const SERIES = { wakefd: "#1a7f64", "native Linux": "#8c959f", WASIX: "#c9842b" };
const DECADES = [1, 2, 3, 4, 5, 6];
const [WIDTH, LEFT, TOP, DECADE, BAR, GAP] = [760, 190, 34, 96, 14, 10];

const xOf = (nanoseconds: number): number => Math.round(LEFT + (Math.log10(nanoseconds) - DECADES[0]) * DECADE);
const text = (x: number, y: number, words: string, style = ""): string =>
  `<text x="${x}" y="${y}"${style}>${words}</text>`;
const bar = (x: number, y: number, width: number, colour: string): string =>
  `<rect x="${x}" y="${y}" width="${width}" height="${BAR - 2}" rx="2" fill="${colour}"/>`;

/** Bars on a logarithmic scale, as SVG. */
export function chart(figures: Figures): string {
  const colours = Object.values(SERIES);
  const shapes = Object.keys(SERIES).flatMap((name, index) => {
    const x = LEFT + index * 120;
    return [bar(x, 8, BAR - 2, colours[index]), text(x + BAR + 4, 18, name)];
  });
  let y = TOP;
  for (const [figure, name] of Object.entries(ROWS)) {
    shapes.push(text(LEFT - 10, y + BAR + 3, name, ' text-anchor="end"'));
    const times = [figures[figure], figures[`native:${figure}`], ...(figure === "eventfd" ? [figures.wasix] : [])];
    for (const [index, time] of times.entries()) {
      shapes.push(bar(LEFT, y, xOf(time) - LEFT, colours[index]), text(xOf(time) + 5, y + BAR - 4, show(time)));
      y += BAR;
    }
    y += GAP;
  }
  const grid = DECADES.flatMap((power) => [
    `<path d="M${xOf(10 ** power)} ${TOP - 4}V${y}" stroke="#d8dee4"/>`,
    text(xOf(10 ** power), y + BAR, show(10 ** power), ' text-anchor="middle"'),
  ]);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${y + 24}" width="${WIDTH}" font-family="sans-serif" font-size="12">`,
    "<title>Time for one operation, on a logarithmic scale</title>",
    '<rect width="100%" height="100%" rx="6" fill="#fff"/>',
    ...grid,
    ...shapes,
    "</svg>\n",
  ].join("\n");
}
