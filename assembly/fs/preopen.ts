import { ENOMEM, Errno, OK } from "../abi/errno";
import { O_RDONLY, S_IFDIR } from "../abi/file";
import { allocator } from "../base/heap";
import { createFile } from "../fd/open-file";
import { Process } from "../task/process";
import { HostFile } from "./host-file";
import { ROOT } from "./request";

/** Where WASI's libraries begin to look. */
const FIRST_PREOPEN: u32 = 3;

/** Gives a WASI program its one preopened directory, the root. The next program that it executes gets its own. */
export function preopenRoot(process: Process): Errno {
  // After `execve` the current process may be one of another realm.
  const heap = allocator.heap;
  allocator.heap = process.realm.heap;
  const error = install(process);
  allocator.heap = heap;
  return error;
}

function install(process: Process): Errno {
  const fd = process.descriptors.findFree(FIRST_PREOPEN, process.descriptorLimit);
  if (fd < 0) return fd;
  const root = createFile<HostFile>(O_RDONLY);
  if (!root) return ENOMEM;
  root.handle = ROOT;
  root.type = S_IFDIR;
  root.isPreopen = true;
  process.descriptors.set(fd, root, true);
  return OK;
}
