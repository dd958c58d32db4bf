import { EINVAL } from "../abi/errno";
import { EFD_SEMAPHORE, O_CLOEXEC, O_NONBLOCK, O_RDWR } from "../abi/file";
import { createFile } from "../fd/open-file";
import { EventFd } from "../files/eventfd";
import { installFile } from "../task/current";

export function sys_eventfd2(count: u32, flags: i32): i32 {
  if (flags & ~(EFD_SEMAPHORE | O_CLOEXEC | O_NONBLOCK)) return EINVAL;
  const file = createFile<EventFd>(O_RDWR | (flags & O_NONBLOCK));
  if (file) {
    file.count = count;
    file.isSemaphore = (flags & EFD_SEMAPHORE) != 0;
  }
  return installFile(file, flags);
}
