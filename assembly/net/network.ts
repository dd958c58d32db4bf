import { HashTable } from "../base/hash-table";
import { create, destroy, trailing } from "../base/heap";
import { Link, List } from "../base/list";
import { Shared } from "../base/shared";
import { Realm } from "../task/realm";

const FIRST_EPHEMERAL_PORT: u32 = 32768;
const EPHEMERAL_PORTS: u32 = 28232;
const TABLE_BYTES: usize = 16;

/** The sockets that hold one port of one protocol, or the AF_UNIX names with one hash. It lasts while it has any. */
export class Binding extends List<Link> {
  key: u32;
  nextInBucket: Binding | null;
}

/** Keeps the keys of the three kinds of binding apart. */
export const enum Space {
  Tcp,
  Udp,
  Unix,
}

/** A realm's ports and names. Nothing in it leads outside, except through a socket of the host's. */
export class Network extends Shared {
  private stalledStorage: u64;
  private lastEphemeral: u32;

  /** Borrows the realm's network, made on first use. Returns null if there is no memory. */
  static of(realm: Realm): Network | null {
    if (realm.network) return changetype<Network>(realm.network);
    const network = create<Network>(TABLE_BYTES);
    if (network) network.stalled.init();
    realm.network = network;
    return network;
  }

  /** The `stalledLink` of every AF_UNIX socket that has found another's queue or backlog full. */
  @inline get stalled(): List<Link> {
    return changetype<List<Link>>(changetype<usize>(this) + offsetof<Network>("stalledStorage"));
  }

  @inline private get bindings(): HashTable<Binding> {
    return changetype<HashTable<Binding>>(trailing<Network>(this));
  }

  find(space: Space, number: u32): Binding | null {
    return this.bindings.find(keyOf(space, number));
  }

  /** Adds `link` to the end of a binding, which it returns; or returns null if there is no memory. */
  join(space: Space, number: u32, link: Link): Binding | null {
    let binding = this.find(space, number);
    if (!binding) {
      binding = create<Binding>();
      if (!binding) return null;
      binding.init();
      binding.key = keyOf(space, number);
      this.bindings.insert(binding);
    }
    binding.append(link);
    return binding;
  }

  leave(binding: Binding, link: Link): void {
    link.unlink();
    if (!binding.isEmpty) return;
    this.bindings.remove(binding);
    destroy(binding);
  }

  /** A port that no socket holds, or 0. */
  freePort(space: Space): u32 {
    for (let tries: u32 = 0; tries < EPHEMERAL_PORTS; tries++) {
      this.lastEphemeral = (this.lastEphemeral + 1) % EPHEMERAL_PORTS;
      if (!this.find(space, FIRST_EPHEMERAL_PORT + this.lastEphemeral))
        return FIRST_EPHEMERAL_PORT + this.lastEphemeral;
    }
    return 0;
  }
}

function keyOf(space: Space, number: u32): u32 {
  return (u32(space) << 30) | (number & 0x3fffffff);
}
