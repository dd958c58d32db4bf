import { IGNORED_BY_DEFAULT, SIG_DFL, SIG_IGN, SIGRTMAX, STOP_SIGNALS, SignalAction, setOf } from "../abi/signal";

export const enum Disposition {
  Ignore,
  Handle,
  Stop,
  Terminate,
}

export const SIGNAL_ACTIONS_BYTES: usize = SIGRTMAX * offsetof<SignalAction>();

/** A process's `sigaction` for each signal. All are the default when zeroed. */
export class SignalActions {
  @inline of(signal: i32): SignalAction {
    return changetype<SignalAction>(changetype<usize>(this) + (signal - 1) * offsetof<SignalAction>());
  }

  dispositionOf(signal: i32): Disposition {
    const handler = this.of(signal).handler;
    if (handler != SIG_DFL) return handler == SIG_IGN ? Disposition.Ignore : Disposition.Handle;
    if (setOf(signal) & IGNORED_BY_DEFAULT) return Disposition.Ignore;
    return setOf(signal) & STOP_SIGNALS ? Disposition.Stop : Disposition.Terminate;
  }

  /** Handlers go with the old program; what was ignored stays so. */
  resetForExec(): void {
    for (let signal = 1; signal <= SIGRTMAX; signal++) {
      const action = this.of(signal);
      if (action.handler != SIG_IGN) action.handler = SIG_DFL;
      action.flags = 0;
      action.mask = 0;
    }
  }
}
