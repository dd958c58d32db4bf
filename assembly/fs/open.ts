/** Calls on the first path of the request that may end at one of the kernel's own objects. */
import { EBADF, ENOMEM, ENXIO, Errno } from "../abi/errno";
import {
  O_CLOEXEC,
  O_CREAT,
  O_DIRECTORY,
  O_EXCL,
  O_LARGEFILE,
  O_NOCTTY,
  O_NOFOLLOW,
  O_PATH,
  O_TRUNC,
  S_IFIFO,
  Stat,
} from "../abi/file";
import { share } from "../base/shared";
import { AnonymousFile, createFile } from "../fd/open-file";
import { reserve_stack_ahead } from "../host";
import { current, freeDescriptor, installFile } from "../task/current";
import { FifoEnd, finishOpening, openFifo } from "./fifo";
import { HostFile } from "./host-file";
import { askOfPaths, Operation, request } from "./request";

/** These act once, and F_GETFL does not show them. */
const OPENING_FLAGS = O_CREAT | O_EXCL | O_NOCTTY | O_TRUNC | O_CLOEXEC;

/** Has the host open the path into `file`, which is new. */
export function attach(file: HostFile, flags: i32, mode: i32): Errno {
  const handle = askOfPaths(Operation.Open, flags, mode);
  file.handle = max(handle, 0);
  file.type = request.type;
  return min(handle, 0);
}

/** /dev/stdin and its like give another descriptor for the same open file. */
function reopen(fd: i32, flags: i32): i32 {
  const file = current.descriptors.get(fd)!;
  return file instanceof AnonymousFile ? ENXIO : installFile(share(file), flags);
}

/** Returns a descriptor. Whatever can fail in the kernel comes first, so that a failed call creates no file. */
export function openPath(flags: i32, mode: i32): i32 {
  const waiting = current.wait.file;
  if (waiting) return waiting instanceof FifoEnd ? finishOpening(changetype<FifoEnd>(waiting), flags) : EBADF;
  reserve_stack_ahead();
  let result = freeDescriptor();
  if (result < 0) return result;
  const kept = flags & O_PATH ? flags & (O_PATH | O_DIRECTORY | O_NOFOLLOW) : (flags & ~OPENING_FLAGS) | O_LARGEFILE;
  const file = createFile<HostFile>(kept);
  if (!file) return ENOMEM;
  result = attach(file, flags, mode);
  if (!result) {
    if (!file.type) result = reopen(request.key, flags);
    else if (file.type == S_IFIFO && !file.isPathOnly) result = openFifo(file, request.key, flags);
    else result = installFile(share(file), flags);
  }
  file.release();
  return result;
}

/** Fills a zeroed struct. */
export function statPath(flags: i32, status: Stat): Errno {
  const error = askOfPaths(Operation.Stat, flags, changetype<i32>(status));
  return error || request.type ? error : current.descriptors.get(request.key)!.stat(status);
}
