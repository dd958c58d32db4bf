import { Credentials } from "../abi/socket";
import { Shared } from "../base/shared";
import { address } from "./address";

/** What goes with the data of the send or receive in progress. Its other party, if it names one, is in `address`. */
class Envelope {
  /** Descriptors, as a `Rights`. The socket that is to keep them takes this reference. */
  rights: Shared | null;
  /** For `msg_flags`. */
  resultFlags: i32;
  /** `credentials` are the sender's. */
  hasCredentials: bool;
  /** MSG_WAITALL may not go on past what was received. */
  isFinal: bool;
  private credentialsStorage: u64;
  private credentialsStorageRest: u32;

  @inline get credentials(): Credentials {
    return changetype<Credentials>(changetype<usize>(this) + offsetof<Envelope>("credentialsStorage"));
  }

  /** Starts a message. */
  @inline open(): void {
    address.length = 0;
    this.resultFlags = 0;
    this.hasCredentials = false;
    this.isFinal = false;
  }

  /** Ends one, and closes the descriptors that no one took. */
  @inline close(): void {
    const rights = this.rights;
    if (!rights) return;
    this.rights = null;
    rights.release();
  }
}

export const envelope = changetype<Envelope>(memory.data(offsetof<Envelope>(), 8));
