/** The numbers behind /proc/self/fd and /proc/self/fdinfo. host/files/fdinfo.ts reads them and writes the text. */
import { O_CLOEXEC, Stat } from "../abi/file";
import { FileKind, FileState } from "../fd/file-state";
import { OpenFile } from "../fd/open-file";
import { EpollEntry } from "../files/epoll";
import { current } from "../task/current";
import { updateClocks } from "../time/timekeeping";
import { nodeOf } from "./path";

/** Every field is 64 bits wide. */
@unmanaged
class FileInfo extends FileState {
  flags: u64;
  offset: i64;
  /** The host's handle, or else the inode number. */
  identity: u64;
}

const info = changetype<FileInfo>(memory.data(offsetof<FileInfo>(), 8));
const status = changetype<Stat>(memory.data(offsetof<Stat>(), 8));

function describe(file: OpenFile): void {
  const node = nodeOf(file);
  info.flags = file.flags;
  if (node) {
    info.kind = FileKind.File;
    info.offset = node.offset;
    info.identity = node.handle;
    return;
  }
  updateClocks();
  file.describe(info);
  file.stat(status);
  info.offset = 0;
  info.identity = status.inode;
}

/** Every descriptor of the caller's is below this. */
export function descriptor_capacity(): u32 {
  return current.descriptors.capacity;
}

/** Returns the address of a FileInfo, or 0 if the caller has no such descriptor. */
export function describe_descriptor(fd: i32): usize {
  const file = current.descriptors.get(fd);
  if (!file) return 0;
  describe(file);
  if (current.descriptors.closesOnExec(fd)) info.flags |= O_CLOEXEC;
  return changetype<usize>(info);
}

/** Describes the watched file, with the entry's fields and the next entry in place of what depends on its kind. */
export function describe_watch(address: usize): usize {
  const entry = changetype<EpollEntry>(address);
  describe(entry.file);
  info.set(i32(info.kind), changetype<usize>(entry.epoll.entries.after(entry)), entry.fd, entry.events);
  info.fourth = entry.data;
  return changetype<usize>(info);
}
