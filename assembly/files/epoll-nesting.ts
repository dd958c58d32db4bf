/** Linux's limits on epoll sets inside epoll sets. They also bound the recursion and the cost of one wake-up. */
import { OpenFile, Watch } from "../fd/open-file";
import { cpu } from "../task/cpu";
import { Epoll, EpollEntry } from "./epoll";

/** The most links in a chain of sets. */
const MAX_NESTING = 4;
/** How many wake-up paths of each length may lead from one file to outermost sets. The shortest are not limited. */
const PATH_LIMITS = memory.data<i32>([i32.MAX_VALUE, 500, 100, 50, 10]);
const PATH_COUNTS = memory.data((MAX_NESTING + 1) * sizeof<i32>(), 4);
const LAST_VISIT = memory.data(4, 4);

function newVisit(): u32 {
  store<u32>(LAST_VISIT, load<u32>(LAST_VISIT) + 1);
  return load<u32>(LAST_VISIT);
}

/** Whether adding `inner` to `outer` would make a loop or too long a chain. */
export function nestsTooDeep(outer: Epoll, inner: Epoll): bool {
  const below = depthBelow(inner, outer, newVisit());
  return below + 1 + depthAbove(outer, newVisit()) > MAX_NESTING;
}

/** Whether some file, at or below the one that was just added to `outer`, now has too many wake-up paths. */
export function hasTooManyPaths(outer: Epoll, added: OpenFile): bool {
  return (added instanceof Epoll || !outer.watches.isEmpty) && anyFileExceedsPaths(added, newVisit());
}

function depthBelow(epoll: Epoll, forbidden: Epoll, visit: u32): i32 {
  if (epoll == forbidden) return MAX_NESTING;
  if (epoll.visit == visit) return epoll.depth;
  let depth = 0;
  cpu.spend(epoll.entries.count);
  for (let entry = epoll.entries.first; entry; entry = epoll.entries.after(entry!)) {
    if (entry.file instanceof Epoll)
      depth = max(depth, depthBelow(changetype<Epoll>(entry.file), forbidden, visit) + 1);
  }
  epoll.visit = visit;
  epoll.depth = depth;
  return depth;
}

function depthAbove(epoll: Epoll, visit: u32): i32 {
  if (epoll.visit == visit) return epoll.depth;
  let depth = 0;
  for (let link = epoll.watches.first; link; link = epoll.watches.after(link!)) {
    depth = max(depth, depthAbove(changetype<EpollEntry>(Watch.ofFileLink(link)).epoll, visit) + 1);
  }
  epoll.visit = visit;
  epoll.depth = depth;
  return depth;
}

function anyFileExceedsPaths(file: OpenFile, visit: u32): bool {
  if (!(file instanceof Epoll)) {
    memory.fill(PATH_COUNTS, 0, (MAX_NESTING + 1) * sizeof<i32>());
    return exceedsPaths(file, 0);
  }
  const epoll = changetype<Epoll>(file);
  if (epoll.visit == visit) return false;
  epoll.visit = visit;
  for (let entry = epoll.entries.first; entry; entry = epoll.entries.after(entry!)) {
    if (anyFileExceedsPaths(entry.file, visit)) return true;
  }
  return false;
}

function exceedsPaths(file: OpenFile, depth: i32): bool {
  const offset = depth * sizeof<i32>();
  for (let link = file.watches.first; link; link = file.watches.after(link!)) {
    const epoll = changetype<EpollEntry>(Watch.ofFileLink(link)).epoll;
    cpu.spend(1);
    if (!epoll.watches.isEmpty) {
      if (exceedsPaths(epoll, depth + 1)) return true;
      continue;
    }
    const count = load<i32>(PATH_COUNTS + offset) + 1;
    if (count > load<i32>(PATH_LIMITS + offset)) return true;
    store<i32>(PATH_COUNTS + offset, count);
  }
  return false;
}
