import { EFAULT, ENAMETOOLONG, Errno, OK } from "../abi/errno";
import { copy_from_guest, copy_to_guest } from "../host";
import { cpu } from "../task/cpu";
import { Image, Slot } from "./image";

/** An address in a guest's memory. */
export type Pointer = u32;

/** From this size on, one copy by the host beats many calls to the accessor. */
const HOST_COPY_BYTES: u32 = 1024;

/** The memory of the calling process. Loads, stores and copies trust that `holds` was asked first. */
class GuestMemory {
  private image: Image;
  // Copies of the image's fields, to save a load on every access.
  private slot: i32;
  private lowestAddress: u32;
  private knownEnd: u64;

  @inline select(image: Image): void {
    this.image = image;
    this.slot = image.slot;
    this.lowestAddress = image.lowestAddress;
    this.knownEnd = image.knownEnd;
  }

  @inline holds(address: Pointer, count: u32): bool {
    if (address >= this.lowestAddress && u64(address) + count <= this.knownEnd) return true;
    return this.validPrefix(address, count) == count;
  }

  holdsArray(address: Pointer, count: u32, itemBytes: u32): bool {
    return u64(count) * itemBytes <= u64(u32.MAX_VALUE) && this.holds(address, count * itemBytes);
  }

  /** How many of `count` bytes from `address` are the guest's. */
  validPrefix(address: Pointer, count: u32): u32 {
    const image = this.image;
    const pages = call_indirect<u32>(this.slot + Slot.Pages);
    image.knownEnd = u64(pages - min(pages, image.hiddenPages)) << 16;
    this.knownEnd = image.knownEnd;
    if (address < this.lowestAddress || u64(address) >= this.knownEnd) return 0;
    return u32(min(u64(count), this.knownEnd - address));
  }

  @inline load8(address: Pointer): u32 {
    return call_indirect<u32>(this.slot + Slot.Load8, address);
  }

  @inline load32(address: Pointer): u32 {
    return call_indirect<u32>(this.slot + Slot.Load32, address);
  }

  @inline load64(address: Pointer): u64 {
    return call_indirect<u64>(this.slot + Slot.Load64, address);
  }

  @inline load128(address: Pointer): v128 {
    return call_indirect<v128>(this.slot + Slot.Load128, address);
  }

  @inline store8(address: Pointer, value: u32): void {
    call_indirect<void>(this.slot + Slot.Store8, address, value);
  }

  @inline store32(address: Pointer, value: u32): void {
    call_indirect<void>(this.slot + Slot.Store32, address, value);
  }

  @inline store64(address: Pointer, value: u64): void {
    call_indirect<void>(this.slot + Slot.Store64, address, value);
  }

  @inline store128(address: Pointer, low: u64, high: u64): void {
    call_indirect<void>(this.slot + Slot.Store128, address, low, high);
  }

  // A copy goes in the widest blocks that fit, and its last block overlaps the one before.

  copyIn(to: usize, from: Pointer, count: u32): void {
    let done: u32 = 0;
    if (count >= HOST_COPY_BYTES) {
      cpu.spend(count >> 11);
      copy_from_guest(this.slot, from, to, count);
    } else if (count >= 64) {
      do {
        const at = min(done, count - 64);
        call_indirect<void>(this.slot + Slot.Send512, from + at, to + at);
        done += 64;
      } while (done < count);
    } else if (count >= 16) {
      for (; done < count; done += 16) {
        const at = min(done, count - 16);
        v128.store(to + at, this.load128(from + at));
      }
    } else {
      for (; done + 4 <= count; done += 4) store<u32>(to + done, this.load32(from + done));
      for (; done < count; done++) store<u8>(to + done, this.load8(from + done));
    }
  }

  copyOut(to: Pointer, from: usize, count: u32): void {
    let done: u32 = 0;
    if (count >= HOST_COPY_BYTES) {
      cpu.spend(count >> 11);
      copy_to_guest(this.slot, from, to, count);
    } else if (count >= 64) {
      do {
        const at = min(done, count - 64);
        this.store512(to + at, from + at);
        done += 64;
      } while (done < count);
    } else if (count >= 16) {
      for (; done < count; done += 16) {
        const at = min(done, count - 16);
        this.store128(to + at, load<u64>(from + at), load<u64>(from + at, 8));
      }
    } else {
      for (; done + 4 <= count; done += 4) this.store32(to + done, load<u32>(from + done));
      for (; done < count; done++) this.store8(to + done, load<u8>(from + done));
    }
  }

  @inline private store512(to: Pointer, from: usize): void {
    const slot = this.slot + Slot.Store512;
    call_indirect<void>(slot, to, v128.load(from), v128.load(from, 16), v128.load(from, 32), v128.load(from, 48));
  }

  // The rest check the range themselves.

  read<T>(to: T, from: Pointer, count: u32 = offsetof<T>()): Errno {
    if (!this.holds(from, count)) return EFAULT;
    this.copyIn(changetype<usize>(to), from, count);
    return OK;
  }

  write<T>(to: Pointer, from: T, count: u32 = offsetof<T>()): Errno {
    if (!this.holds(to, count)) return EFAULT;
    this.copyOut(to, changetype<usize>(from), count);
    return OK;
  }

  write32(address: Pointer, value: u32): Errno {
    if (!this.holds(address, 4)) return EFAULT;
    this.store32(address, value);
    return OK;
  }

  write64(address: Pointer, value: u64): Errno {
    if (!this.holds(address, 8)) return EFAULT;
    this.store64(address, value);
    return OK;
  }

  /** The length of a string that ends within `limit` bytes, or EFAULT or ENAMETOOLONG. */
  stringLength(address: Pointer, limit: u32): i32 {
    const valid = this.validPrefix(address, limit);
    let length: u32 = 0;
    while (length < valid && this.load8(address + length)) length++;
    cpu.spend(length >> 4);
    if (length < valid) return length;
    return valid < limit ? EFAULT : ENAMETOOLONG;
  }

  /** Copies a string and its terminator. Returns as `stringLength`. */
  readString(to: usize, from: Pointer, limit: u32): i32 {
    const length = this.stringLength(from, limit);
    if (length >= 0) this.copyIn(to, from, length + 1);
    return length;
  }
}

export const user = changetype<GuestMemory>(memory.data(offsetof<GuestMemory>(), 8));

/** The accessor's way into kernel memory. */
export function put512(address: usize, a: v128, b: v128, c: v128, d: v128): void {
  v128.store(address, a);
  v128.store(address, b, 16);
  v128.store(address, c, 32);
  v128.store(address, d, 48);
}
