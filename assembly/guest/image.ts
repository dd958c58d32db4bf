/** What stands in the kernel's table from an image's first slot on. The host fills them in this order. */
export const enum Slot {
  Pages,
  Load8,
  Load32,
  Load64,
  Load128,
  Store8,
  Store32,
  Store64,
  Store128,
  Store512,
  Send512,
  Suspend,
  Unwind,
  Rewound,
  SetFuel,
}

/** Flags that the host gives with an image. */
export const CAN_UNWIND = 1;
export const HAS_FUEL = 2;

/** The program that a process runs: its memory, and how its threads park. */
export class Image {
  slot: i32;
  flags: i32;
  /** Pages at the top of memory that are not the guest's. */
  hiddenPages: u32;
  /** Pointers are valid from here ... */
  lowestAddress: u32;
  /** ... up to here at least: memory may have grown since. */
  knownEnd: u64;

  // Guest addresses from `runtime_attach`, or 0.
  signalFlag: u32;
  threadWord: u32;
  /** What the kernel last stored at `signalFlag`. */
  flagIsRaised: bool;

  @inline get canUnwind(): bool {
    return (this.flags & CAN_UNWIND) != 0;
  }

  @inline unwind(): void {
    call_indirect<void>(this.slot + Slot.Unwind);
  }

  @inline endRewind(): void {
    call_indirect<void>(this.slot + Slot.Rewound);
  }

  @inline suspend(): void {
    call_indirect<void>(this.slot + Slot.Suspend);
  }

  @inline setFuel(fuel: i32): void {
    if (this.flags & HAS_FUEL) call_indirect<void>(this.slot + Slot.SetFuel, fuel);
  }

  @inline setSignalFlag(raised: bool): void {
    if (raised == this.flagIsRaised || !this.signalFlag) return;
    this.flagIsRaised = raised;
    call_indirect<void>(this.slot + Slot.Store32, this.signalFlag, u32(raised));
  }
}
