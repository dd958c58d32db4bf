/** Named pipes. The host keeps the name; the pipe lasts as long as some end of it is open. */
import { EINVAL, ENOMEM, ENXIO, ERESTARTSYS, Errno } from "../abi/errno";
import { O_ACCMODE, O_NONBLOCK, O_RDWR, O_WRONLY, Stat } from "../abi/file";
import { share } from "../base/shared";
import { Pipe, PipeEnd } from "../files/pipe";
import { block, holdFile, waitOn } from "../task/block";
import { installFile } from "../task/current";
import { ANY_EVENT } from "../task/wait-queue";
import { HostFile } from "./host-file";

/** Where the first open end is stored. FIFOs are few, so one list holds the ends of them all. */
const FIRST_END = memory.data(sizeof<usize>(), 4);

export class FifoEnd extends PipeEnd {
  node: HostFile;
  /** The same for every end of one FIFO. */
  key: i32;
  nextEnd: FifoEnd | null;
  /** `open` may return. It stays true if the other side closes again before this one has run. */
  hasMet: bool;

  override stat(status: Stat): Errno {
    return this.node.stat(status);
  }

  override close(): void {
    let link = FIRST_END;
    while (load<FifoEnd>(link) != this) link = load<usize>(link) + offsetof<FifoEnd>("nextEnd");
    store<FifoEnd | null>(link, this.nextEnd);
    this.node.release();
    super.close();
  }
}

function findPipe(key: i32): Pipe | null {
  for (let end = load<FifoEnd | null>(FIRST_END); end; end = end!.nextEnd) {
    if (end.key == key) return end.pipe;
  }
  return null;
}

function meetOthers(arrival: FifoEnd): void {
  for (let end = load<FifoEnd | null>(FIRST_END); end; end = end!.nextEnd) {
    if (end.key != arrival.key || !end.pipe.readers || !end.pipe.writers || end.hasMet) continue;
    end.hasMet = true;
    end.waiters.wakeAll();
  }
}

/** Opens an end of the FIFO that `node` names. Borrows `node`, which has the end's flags. */
export function openFifo(node: HostFile, key: i32, flags: i32): i32 {
  const access = flags & O_ACCMODE;
  if (access > O_RDWR) return EINVAL;
  let pipe = share(findPipe(key));
  if (!pipe) pipe = Pipe.create();
  if (!pipe) return ENOMEM;
  const isRefused = access == O_WRONLY && flags & O_NONBLOCK && !pipe.readers;
  const end: FifoEnd | null = isRefused ? null : pipe.open<FifoEnd>(node.flags);
  pipe.release();
  if (!end) return isRefused ? ENXIO : ENOMEM;
  end.node = share(node);
  end.key = key;
  end.nextEnd = load<FifoEnd | null>(FIRST_END);
  store<FifoEnd>(FIRST_END, end);
  meetOthers(end);
  const result = finishOpening(end, flags);
  end.release();
  return result;
}

/** Installs the end, or waits for the other side with the end as the call's file. */
export function finishOpening(end: FifoEnd, flags: i32): i32 {
  if (end.hasMet || end.isNonBlocking) return installFile(share(end), flags);
  holdFile(end);
  waitOn(end.waiters, ANY_EVENT);
  return block(ERESTARTSYS);
}
