/** Ancillary data, between a guest's buffer and the envelope. Linux: net/core/scm.c. */
import { EBADF, EFAULT, EINVAL, ENOBUFS, ENOMEM, EPERM, ESRCH, Errno, OK } from "../abi/errno";
import { O_CLOEXEC } from "../abi/file";
import {
  ControlHeader,
  Credentials,
  MSG_CMSG_CLOEXEC,
  MSG_CTRUNC,
  SCM_CREDENTIALS,
  SCM_MAX_FD,
  SCM_RIGHTS,
  SOL_SOCKET,
} from "../abi/socket";
import { share } from "../base/shared";
import { Pointer, user } from "../guest/memory";
import { reserve_stack_ahead } from "../host";
import { cpu } from "../task/cpu";
import { current, findProcess, installFile } from "../task/current";
import { envelope } from "./envelope";
import { Rights } from "./rights";

const HEADER_BYTES: u32 = offsetof<ControlHeader>();
const CREDENTIALS_BYTES: u32 = offsetof<Credentials>();
/** Linux: net.core.optmem_max. */
const MAX_CONTROL_BYTES: u32 = 131072;

const header = changetype<ControlHeader>(memory.data(offsetof<ControlHeader>(), 8));

/** Fills the envelope from a buffer of control messages, but for descriptors that the call already holds. */
export function readControl(buffer: Pointer, size: u32): Errno {
  if (size > MAX_CONTROL_BYTES) return ENOBUFS;
  if (!user.holds(buffer, size)) return EFAULT;
  cpu.spend(size >> 5);
  for (let at: u32 = 0; at + HEADER_BYTES <= size; at += (header.length + 3) & ~3) {
    user.read(header, buffer + at);
    if (header.length < HEADER_BYTES || header.length > size - at) return EINVAL;
    if (header.level != SOL_SOCKET) continue;
    const data = buffer + at + HEADER_BYTES;
    const bytes = header.length - HEADER_BYTES;
    let error = EINVAL;
    if (header.type == SCM_RIGHTS) error = readRights(data, bytes / 4, min(size / 4, SCM_MAX_FD));
    if (header.type == SCM_CREDENTIALS && bytes == CREDENTIALS_BYTES) error = readCredentials(data);
    if (error) return error;
  }
  return OK;
}

/** Writes what the envelope holds, as far as it fits, and installs the descriptors. Returns the bytes used. */
export function writeControl(buffer: Pointer, size: u32, flags: i32): u32 {
  const room = user.holds(buffer, size) ? size : 0;
  let used: u32 = 0;
  if (envelope.hasCredentials) {
    if (room < HEADER_BYTES + CREDENTIALS_BYTES) envelope.resultFlags |= MSG_CTRUNC;
    if (room >= HEADER_BYTES) {
      const bytes = min(room - HEADER_BYTES, CREDENTIALS_BYTES);
      user.write(buffer + HEADER_BYTES, envelope.credentials, bytes);
      used = writeHeader(buffer, SCM_CREDENTIALS, bytes);
    }
  }
  const rights = changetype<Rights | null>(envelope.rights);
  if (!rights) return used;
  let count: u32 = 0;
  for (let at = used + HEADER_BYTES; count < rights.count && at + 4 <= room; at += 4) {
    const fd = installFile(share(rights.fileAt(count)), flags & MSG_CMSG_CLOEXEC ? O_CLOEXEC : 0);
    if (fd < 0) break;
    user.store32(buffer + at, fd);
    count++;
  }
  if (count < rights.count) envelope.resultFlags |= MSG_CTRUNC;
  return count ? used + writeHeader(buffer + used, SCM_RIGHTS, count * 4) : used;
}

/** `capacity` is enough for every descriptor that the whole buffer may name. */
function readRights(fds: Pointer, count: u32, capacity: u32): Errno {
  if (count == 0) return OK;
  reserve_stack_ahead();
  if (current.wait.held) return OK;
  if (!envelope.rights) envelope.rights = Rights.create(capacity);
  const rights = changetype<Rights | null>(envelope.rights);
  if (!rights) return ENOMEM;
  if (rights.count + count > SCM_MAX_FD) return EINVAL;
  for (let index: u32 = 0; index < count; index++) {
    const file = current.descriptors.get(user.load32(fds + index * 4));
    if (!file) return EBADF;
    rights.add(file);
  }
  return OK;
}

function readCredentials(data: Pointer): Errno {
  const claim = envelope.credentials;
  const process = current.process;
  user.read(claim, data);
  const isOwn = claim.pid == process.pid && process.uid.includes(claim.uid) && process.gid.includes(claim.gid);
  if (!isOwn && !process.isPrivileged) return EPERM;
  if (claim.pid == 0 || !findProcess(claim.pid)) return ESRCH;
  envelope.hasCredentials = true;
  return OK;
}

/** Returns the length of the whole message. */
function writeHeader(at: Pointer, type: i32, dataBytes: u32): u32 {
  header.length = HEADER_BYTES + dataBytes;
  header.level = SOL_SOCKET;
  header.type = type;
  user.write(at, header);
  return header.length;
}
