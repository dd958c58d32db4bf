/** Named semaphores live in the kernel because processes can share no memory to keep them in. */
import { cpu } from "./cpu";
import { EAGAIN, EOVERFLOW, Errno, OK } from "../abi/errno";
import { O_RDWR } from "../abi/file";
import { POLLIN } from "../abi/poll";
import { create, trailing } from "../base/heap";
import { Link, List } from "../base/list";
import { Shared } from "../base/shared";
import { DescriptorTable } from "../fd/descriptor-table";
import { createFile, OpenFile } from "../fd/open-file";
import { Process } from "./process";
import { Realm } from "./realm";

const MAX_HANDLES: u32 = 65536;

/** An open file only so that handle tables and blocked calls can hold it. Its name trails it. */
export class Semaphore extends OpenFile {
  private nameLinkStorage: u64;
  value: i32;
  mode: u32;
  owner: u32;
  nameLength: u32;

  @inline static ofNameLink(link: Link): Semaphore {
    return changetype<Semaphore>(changetype<usize>(link) - offsetof<Semaphore>("nameLinkStorage"));
  }

  @inline get nameLink(): Link {
    return changetype<Link>(changetype<usize>(this) + offsetof<Semaphore>("nameLinkStorage"));
  }

  post(): Errno {
    if (this.value == i32.MAX_VALUE) return EOVERFLOW;
    this.value++;
    this.waiters.wake(POLLIN);
    return OK;
  }

  tryWait(): Errno {
    if (this.value == 0) return EAGAIN;
    this.value--;
    return OK;
  }

  override poll(): u32 {
    return this.value ? POLLIN : 0;
  }

  removeName(): void {
    this.nameLink.unlink();
    this.release();
  }
}

/** A realm's semaphores by name. It holds a reference to each. */
export class SemaphoreNames extends Shared {
  private listStorage: u64;

  static of(realm: Realm): SemaphoreNames | null {
    if (realm.semaphores) return changetype<SemaphoreNames>(realm.semaphores);
    const names = create<SemaphoreNames>();
    if (names) names.list.init();
    realm.semaphores = names;
    return names;
  }

  @inline private get list(): List<Link> {
    return changetype<List<Link>>(changetype<usize>(this) + offsetof<SemaphoreNames>("listStorage"));
  }

  find(name: usize, length: u32): Semaphore | null {
    for (let link = this.list.first; link; link = this.list.after(link!)) {
      const semaphore = Semaphore.ofNameLink(link);
      cpu.spend(1);
      if (semaphore.nameLength == length && memory.compare(trailing(semaphore), name, length) == 0) return semaphore;
    }
    return null;
  }

  add(name: usize, length: u32): Semaphore | null {
    const semaphore = createFile<Semaphore>(O_RDWR, length);
    if (!semaphore) return null;
    memory.copy(trailing<Semaphore>(semaphore), name, length);
    semaphore.nameLength = length;
    this.list.append(semaphore.nameLink);
    return semaphore;
  }

  override dispose(): void {
    for (let link = this.list.first; link; link = this.list.first) Semaphore.ofNameLink(link).removeName();
  }
}

/** The semaphores that a process has open. */
export class SemaphoreHandles extends Shared {
  static of(process: Process): SemaphoreHandles | null {
    if (!process.semaphoreHandles) process.semaphoreHandles = create<SemaphoreHandles>(offsetof<DescriptorTable>());
    return changetype<SemaphoreHandles | null>(process.semaphoreHandles);
  }

  /** Returns false if there is no memory. */
  static inherit(child: Process, parent: Process): bool {
    const inherited = changetype<SemaphoreHandles | null>(parent.semaphoreHandles);
    if (!inherited) return true;
    const handles = SemaphoreHandles.of(child);
    return handles != null && handles.table.copyFrom(inherited.table);
  }

  @inline get table(): DescriptorTable {
    return changetype<DescriptorTable>(trailing<SemaphoreHandles>(this));
  }

  /** The handle that the semaphore has, or else a free one; or EMFILE or ENOMEM. */
  handleFor(semaphore: Semaphore | null): i32 {
    for (let handle: u32 = 0; semaphore && handle < this.table.capacity; handle++) {
      cpu.spend(1);
      if (this.table.get(handle) == changetype<OpenFile>(semaphore)) return handle;
    }
    return this.table.findFree(0, MAX_HANDLES);
  }

  override dispose(): void {
    this.table.dispose();
  }
}
