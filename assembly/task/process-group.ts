/** Process groups and sessions are numbers on processes; a group exists while a process of the realm has its number. */
import { SIGCONT, SIGHUP } from "../abi/signal";
import { sendKernelSignal } from "../signal/send";
import { firstInRealm, Life, Process } from "./process";
import { Realm } from "./realm";

export function findGroupMember(realm: Realm, group: i32): Process | null {
  let process = firstInRealm(realm);
  while (process && process.processGroup != group) process = process.nextInRealm;
  return process;
}

/** A group or a session can outlive the process that it is named for. */
export function namesGroupOrSession(realm: Realm, id: i32): bool {
  let process = firstInRealm(realm);
  while (process && process.processGroup != id && process.session != id) process = process.nextInRealm;
  return process != null;
}

/** True if the process's parent could continue its group after a stop, as a shell does. */
export function anchorsItsGroup(process: Process): bool {
  const parent = process.parent;
  return !process.isOrphan && parent.processGroup != process.processGroup && parent.session == process.session;
}

export function isInOrphanedGroup(member: Process): bool {
  for (let process = firstInRealm(member.realm); process; process = process!.nextInRealm) {
    if (process.processGroup == member.processGroup && !process.hasEnded && anchorsItsGroup(process)) return false;
  }
  return true;
}

/** `member` no longer anchors its group. If no one does, its stopped processes would never run again. */
export function hangUpIfOrphaned(member: Process): void {
  const group = member.processGroup;
  let hasStopped = false;
  for (let process = firstInRealm(member.realm); process; process = process!.nextInRealm) {
    if (process.processGroup == group && process.life == Life.Stopped) hasStopped = true;
  }
  if (!hasStopped || !isInOrphanedGroup(member)) return;
  for (let process = firstInRealm(member.realm); process; process = process!.nextInRealm) {
    if (process.processGroup != group) continue;
    sendKernelSignal(process, SIGHUP);
    sendKernelSignal(process, SIGCONT);
  }
}
