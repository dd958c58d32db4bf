import { Draft, type Script, type Theme } from "./draft.js";
import { Random } from "./random.js";
import { eventfds, pipes, table, timerfds } from "./themes/descriptors.js";
import { contents, names } from "./themes/files.js";
import { epoll, nesting, polling } from "./themes/readiness.js";
import { forks, signals, timers } from "./themes/signals.js";
import { socketPairs, tcp, udp, unixConnections, unixDatagrams } from "./themes/sockets.js";

const CALLS_IN_A_SCRIPT = 200;

/** Each theme with the odds against a script having it. A few themes at a time reach deeper than all at once. */
const THEMES = {
  table: [table, 2],
  epoll: [epoll, 1],
  nesting: [nesting, 3],
  polling: [polling, 2],
  pipes: [pipes, 3],
  eventfds: [eventfds, 2],
  timerfds: [timerfds, 8],
  signals: [signals, 4],
  forks: [forks, 8],
  timers: [timers, 10],
  names: [names, 12],
  contents: [contents, 12],
  socketPairs: [socketPairs, 5],
  unixConnections: [unixConnections, 8],
  unixDatagrams: [unixDatagrams, 10],
  tcp: [tcp, 8],
  udp: [udp, 12],
} satisfies Record<string, [Theme, number]>;

export type ThemeName = keyof typeof THEMES;
export const themeNames = Object.keys(THEMES) as ThemeName[];

/** Script number `index` of a seed. */
export function generateScript(seed: number, index: number, themes: ThemeName[] = themeNames): Script {
  const random = new Random(seed, index);
  const chosen = themes.filter((name) => random.oneIn(THEMES[name][1]));
  const moves = (chosen.length > 1 ? chosen : [...chosen, random.pick(...themes)])
    .flatMap((name) => THEMES[name][0])
    .flatMap(([weight, move]) => Array(weight).fill(move));
  const draft = new Draft(random);
  while (draft.script.length < CALLS_IN_A_SCRIPT) draft.attempt(moves[random.below(moves.length)]);
  return draft.script;
}
