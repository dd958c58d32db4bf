import { EFAULT, EINVAL, Errno, OK } from "../abi/errno";
import { S_IFCHR, Stat, TCGETS, TCSETS, TCSETSF, TIOCGWINSZ } from "../abi/file";
import { STAGING } from "../base/staging";
import { Pointer, user } from "../guest/memory";
import { PipeEnd } from "./pipe";

const TERMIOS_BYTES: u32 = 36;
/** A terminal in its usual line mode: input, output, control and local flags, then the control characters. */
const LINE_MODE = memory.data<u32>([0x500, 0x5, 0xbf, 0x8a3b, 0x7f1c0300, 0x01000415, 0x1a131100, 0x170f1200, 0x16]);

/** The end of a pipe whose other end the host has joined to a terminal. The host's side does the line editing. */
export class TerminalEnd extends PipeEnd {
  rows: u16;
  columns: u16;

  override stat(status: Stat): Errno {
    super.stat(status);
    status.mode = S_IFCHR | 0o620;
    return OK;
  }

  override ioctl(request: i32, argument: Pointer): i32 {
    if (request == TCGETS) return user.write(argument, LINE_MODE, TERMIOS_BYTES);
    if (request == TIOCGWINSZ) return user.write64(argument, u64(this.rows) | (u64(this.columns) << 16));
    if (request < TCSETS || request > TCSETSF) return super.ioctl(request, argument);
    if (user.read(STAGING, argument, TERMIOS_BYTES)) return EFAULT;
    // No other mode can be had.
    return memory.compare(STAGING, LINE_MODE, TERMIOS_BYTES) ? EINVAL : OK;
  }
}
