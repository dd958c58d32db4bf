import { OpenFile } from "../fd/open-file";
import { transfer } from "../guest/transfer";
import { HostFile } from "./host-file";
import { BUFFER, BUFFER_BYTES } from "./request";

/**
 * Moves up to `count` bytes from `position` without blocking and without touching the guest's memory. Returns how
 * many, 0 at the end of the file, or an errno if none moved. What `destination` does not take is read again next time.
 */
export function sendBytes(destination: OpenFile, source: HostFile, position: i64, count: u32): i32 {
  let done: u32 = 0;
  while (done < count) {
    const wanted = min(count - done, BUFFER_BYTES);
    let moved = source.fillBuffer(position + done, wanted);
    if (moved > 0) {
      transfer.ofKernelBytes(BUFFER, moved);
      moved = destination.write(transfer);
    }
    if (moved <= 0) return done ? done : moved;
    done += moved;
    if (u32(moved) < wanted) break;
  }
  return done;
}
