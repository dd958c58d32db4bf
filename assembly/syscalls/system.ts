import { EFAULT, EINVAL, Errno } from "../abi/errno";
import { STAGING, STAGING_BYTES, stage } from "../base/staging";
import { Pointer, user } from "../guest/memory";
import { transfer } from "../guest/transfer";
import { fill_random } from "../host";
import { cpu } from "../task/cpu";

const GRND_RANDOM: u32 = 2;
const GRND_INSECURE: u32 = 4;
const GRND_ALL: u32 = 7;
/** A larger request gets a short count, so that one call cannot hold the processor. */
const MAX_RANDOM_BYTES: u32 = 1 << 20;

const UTS_FIELD_BYTES: u32 = 65;
const UTS_BYTES = 6 * UTS_FIELD_BYTES;
/** The fields of `utsname`, one a line. The release is that of the Linux whose behaviour wakefd has. */
const UTS_FIELDS = "Linux\nlocalhost\n6.18.0-wakefd\n#1\nwasm32\n(none)";

export function sys_uname(address: Pointer): Errno {
  let field = stage<usize>(UTS_BYTES);
  for (let index = 0, at = field; index < UTS_FIELDS.length; index++) {
    const character = UTS_FIELDS.charCodeAt(index);
    if (character == 0x0a) {
      field += UTS_FIELD_BYTES;
      at = field;
    } else {
      store<u8>(at++, character);
    }
  }
  return user.write(address, STAGING, UTS_BYTES);
}

export function sys_getrandom(buffer: Pointer, count: u32, flags: u32): i32 {
  if (flags & ~GRND_ALL || (flags & GRND_RANDOM && flags & GRND_INSECURE)) return EINVAL;
  return transfer.ofBuffer(buffer, min(count, MAX_RANDOM_BYTES)) ? EFAULT : fillWithRandom();
}

/** Fills `transfer`. Returns the count, or EFAULT. */
export function fillWithRandom(): i32 {
  let done = 0;
  while (transfer.remaining && u32(done) < MAX_RANDOM_BYTES) {
    const piece = min(transfer.remaining, STAGING_BYTES);
    fill_random(STAGING, piece);
    cpu.spend(32);
    const copied = transfer.copyOut(STAGING, piece);
    done += copied;
    if (copied < piece) return done ? done : EFAULT;
  }
  return done;
}
