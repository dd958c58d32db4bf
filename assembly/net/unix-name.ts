import { Errno } from "../abi/errno";
import { AF_UNIX, FAMILY_BYTES, SOCKADDR_UN_BYTES } from "../abi/socket";
import { create, trailing } from "../base/heap";
import { Shared } from "../base/shared";
import { createSocketNode, findSocketNode } from "../fs/socket-node";
import { SocketAddress } from "./address";

const AUTOMATIC_DIGITS: u32 = 5;

/** The address of a bound AF_UNIX socket. Its connections and its datagrams share it. */
export class UnixName extends Shared {
  /** The key of its node in the file system, or the hash of an abstract name. */
  key: u32;
  private length: u32;

  /** Copies `name`, which `normalize` has seen. Returns null if there is no memory. */
  static create(name: SocketAddress): UnixName | null {
    const copy = create<UnixName>(name.length);
    if (!copy) return null;
    copy.length = name.length;
    memory.copy(trailing<UnixName>(copy), name.bytes, name.length);
    return copy;
  }

  /** Is this what `name`, which has `key`, leads to? Many paths may lead to one node. */
  matches(name: SocketAddress, key: u32): bool {
    const bytes = trailing<UnixName>(this);
    if (this.key != key) return false;
    if (!isAbstract(name)) return load<u8>(bytes + FAMILY_BYTES) != 0;
    if (this.length != name.length) return false;
    for (let at = FAMILY_BYTES; at < name.length; at++) {
      if (load<u8>(bytes + at) != load<u8>(name.bytes + at)) return false;
    }
    return true;
  }

  copyTo(name: SocketAddress): void {
    name.length = this.length;
    memory.copy(name.bytes, trailing<UnixName>(this), this.length);
  }
}

export function describeName(name: UnixName | null, to: SocketAddress): void {
  to.family = u16(AF_UNIX);
  to.length = FAMILY_BYTES;
  if (name) name.copyTo(to);
}

export function isAbstract(name: SocketAddress): bool {
  return load<u8>(name.bytes + FAMILY_BYTES) == 0;
}

/** Checks a guest's address, and ends a path with its terminator. Returns false if it is no AF_UNIX name. */
export function normalize(name: SocketAddress): bool {
  if (name.length <= FAMILY_BYTES || name.length > SOCKADDR_UN_BYTES || name.family != AF_UNIX) return false;
  if (isAbstract(name)) return true;
  store<u8>(name.bytes + name.length, 0);
  name.length = FAMILY_BYTES;
  while (load<u8>(name.bytes + name.length++)) {}
  return true;
}

/** The key that a normalized name has or, with `makeNode`, is given; or an errno. */
export function keyOf(name: SocketAddress, makeNode: bool): Errno {
  const text = name.bytes + FAMILY_BYTES;
  const length = name.length - FAMILY_BYTES;
  if (!isAbstract(name)) return makeNode ? createSocketNode(text, length - 1) : findSocketNode(text, length - 1);
  let hash: u32 = 0;
  for (let at: u32 = 0; at < length; at++) hash = (hash ^ load<u8>(text + at)) * 0x01000193;
  return hash >> 1;
}

/** Makes `name` the automatic name with this number: an abstract one of five hexadecimal digits. */
export function setAutomatic(name: SocketAddress, number: u32): void {
  const text = name.bytes + FAMILY_BYTES;
  name.family = u16(AF_UNIX);
  name.length = FAMILY_BYTES + 1 + AUTOMATIC_DIGITS;
  store<u8>(text, 0);
  for (let place: u32 = 0; place < AUTOMATIC_DIGITS; place++) {
    const digit = (number >> (4 * place)) & 0xf;
    store<u8>(text + AUTOMATIC_DIGITS - place, digit < 10 ? 0x30 + digit : 0x61 + digit - 10);
  }
}
