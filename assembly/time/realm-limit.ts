/** The host's limits on a realm's time. Unlike RLIMIT_CPU they give no warning, and no guest can change them. */
import { SIGKILL } from "../abi/signal";
import { later, Nanoseconds } from "../abi/time";
import { create } from "../base/heap";
import { killProcess } from "../signal/send";
import { firstInRealm } from "../task/process";
import { Excess, Realm } from "../task/realm";
import { CpuClock } from "./cpu-clock";
import { time } from "./monotonic-clock";
import { Clock, Timer } from "./timer";

export function killForExcess(realm: Realm, excess: Excess): void {
  if (!realm.excess) realm.excess = excess;
  for (let process = firstInRealm(realm); process; process = process!.nextInRealm) killProcess(process, SIGKILL);
}

class RealmTimer extends Timer {
  realm: Realm;
  excess: Excess;

  override fire(): void {
    killForExcess(this.realm, this.excess);
  }
}

function startTimer(realm: Realm, excess: Excess, clock: Clock, duration: Nanoseconds): Timer | null {
  const timer = create<RealmTimer>();
  if (!timer) return null;
  timer.init();
  timer.realm = realm;
  timer.excess = excess;
  timer.start(clock, later(clock.now(), duration));
  return timer;
}

// Each is called at most once for a realm, and returns false if there is no memory.

export function limitCpuTime(realm: Realm, duration: Nanoseconds): bool {
  const clock = CpuClock.create();
  realm.cpuClock = clock;
  if (clock) realm.cpuTimer = startTimer(realm, Excess.CpuTime, clock, duration);
  return realm.cpuTimer != null;
}

export function limitWallTime(realm: Realm, duration: Nanoseconds): bool {
  realm.wallTimer = startTimer(realm, Excess.WallTime, time.monotonic, duration);
  return realm.wallTimer != null;
}
