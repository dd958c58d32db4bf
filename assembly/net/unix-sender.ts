import { drop, Shared } from "../base/shared";
import { Socket } from "./socket";
import { UnixName } from "./unix-name";

/** What a datagram knows of the socket that sent it. It outlives that socket, and does not keep it open. */
export class Sender extends Shared {
  /** Null once it has closed. */
  socket: Socket | null;
  /** The name that it had when it closed. */
  lastName: UnixName | null;

  override dispose(): void {
    drop(this.lastName);
  }
}
