/** `host_` functions go through the gate as calls do, but only the host can name them. */
import { Errno } from "../abi/errno";
import { awaitCompletion } from "../task/block";

/** Made on behalf of a guest, from inside an import that has to wait for a promise. */
export function host_wait(): Errno {
  return awaitCompletion();
}
