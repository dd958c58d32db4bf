import { EFAULT, EINVAL, ENOMEM, Errno, OK } from "../abi/errno";
import { O_CLOEXEC, O_DIRECT, O_NONBLOCK, O_RDONLY, O_WRONLY } from "../abi/file";
import { drop } from "../base/shared";
import { OpenFile } from "../fd/open-file";
import { Pipe, PipeEnd } from "../files/pipe";
import { Pointer, user } from "../guest/memory";
import { current, installFile } from "../task/current";

export function sys_pipe2(fds: Pointer, flags: i32): Errno {
  if (flags & ~(O_CLOEXEC | O_NONBLOCK | O_DIRECT)) return EINVAL;
  const pipe = Pipe.create();
  if (!pipe) return ENOMEM;
  const reader = pipe.open<PipeEnd>(O_RDONLY | (flags & O_NONBLOCK));
  const writer = pipe.open<PipeEnd>(O_WRONLY | (flags & (O_NONBLOCK | O_DIRECT)));
  pipe.release();
  return installPair(reader, writer, flags, fds);
}

/** As `installFile` for two files, both or neither, and stores their numbers at `fds`. */
export function installPair(first: OpenFile | null, second: OpenFile | null, flags: i32, fds: Pointer): Errno {
  const firstFd = installFile(first, flags);
  if (firstFd < 0) {
    drop(second);
    return firstFd;
  }
  const secondFd = installFile(second, flags);
  if (secondFd >= 0 && user.write64(fds, u64(firstFd) | (u64(secondFd) << 32)) == OK) return OK;
  current.descriptors.close(firstFd);
  current.descriptors.close(secondFd);
  return secondFd < 0 ? secondFd : EFAULT;
}
