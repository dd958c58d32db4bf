/** What the host's file system asks of the kernel. */
import { AT_FDCWD } from "../abi/file";
import { startPath } from "../fs/path";
import { preopenRoot } from "../fs/preopen";
import { identifyCaller } from "../fs/request";
import { fill_random, reserve_stack } from "../host";
import { current } from "../task/current";
import { Thread } from "../task/thread";
import { updateClocks } from "../time/timekeeping";

export { describe_descriptor, describe_watch, descriptor_capacity } from "../fs/descriptor-info";
export { describe_process } from "../fs/process-info";

/** Files are stamped with the caller's wall clock. */
export function file_time(): i64 {
  updateClocks();
  return current.realm.wallClock.now();
}

/** /dev/urandom draws on the same source as `getrandom`, seeded or not. */
export function file_random(address: usize, count: u32): void {
  fill_random(address, count);
}

export function preopen_root(thread: usize): i32 {
  return preopenRoot(changetype<Thread>(thread).process);
}

/** For `load_program`: begins a request whose path starts at the caller's working directory. */
export function begin_file_request(): usize {
  startPath(0, AT_FDCWD, 0);
  return identifyCaller();
}

export function reserve_host_stack(): void {
  reserve_stack();
}
