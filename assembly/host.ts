/**
 * All that the kernel asks of its host.
 *
 * An *image* is a guest's memory and instance, named by the first of its slots in the kernel's table. A *strand* is
 * the host's half of a thread: its call stack.
 *
 * A guest that is nearly out of native stack can make any of these throw, so call them only where the kernel's state
 * is whole (copy first, commit after), or after `reserve_stack`.
 */

/** Throws unless the native stack has room for the kernel's own frames, and for 8 KB more for each `extra`. */
export declare function probe_stack(extra: i32): void;

/** Throws unless a call into the host fits on the native stack. */
export function reserve_stack(): void {
  probe_stack(7);
}

/** For a call that makes something first and calls the host later: no `reserve_stack` further in will throw. */
export function reserve_stack_ahead(): void {
  probe_stack(8);
}

/** Throws: guest code called the kernel while its thread was not running. */
export declare function abandon(): void;

/** Monotonic nanoseconds since boot. */
export declare function now(): f64;
/** A quantum of guest work has passed. Returns true if the host wants the processor. */
export declare function tick(): bool;
export declare function fill_random(address: usize, count: u32): void;

export declare function copy_from_guest(image: i32, from: u32, to: usize, count: u32): void;
export declare function copy_to_guest(image: i32, from: usize, to: u32, count: u32): void;

/** Copies the running image for a new process. Returns the copy or an errno. */
export declare function clone_image(unusedStart: u32, unusedEnd: u32): i32;
export declare function end_image(image: i32): void;
/** Makes a strand in `image` that gets a copy of the running strand's call stack once that has parked. */
export declare function clone_strand(thread: usize, image: i32): i32;
/** Makes a strand in the running image. Returns it or an errno. */
export declare function create_strand(thread: usize, argument: u32): i32;
export declare function end_strand(strand: i32): void;

// These three are answered with `complete`, after the running thread has parked.
export declare function save_context(buffer: u32, capacity: u32): void;
export declare function restore_context(buffer: u32, size: u32): void;
export declare function load_program(path: usize, length: u32): void;

/** Serves a request of assembly/fs/request.ts. Returns a count or an errno. */
export declare function file_call(request: usize, operation: i32, handle: i32, a: f64, b: f64, c: i32): f64;

/** A row of assembly/control/inspect.ts. Returns false for a file that the host has been told of already. */
export declare function report(row: i32, a: i32, b: i32, c: i32, d: i64, e: i64): bool;

/** Only notes the handle, and needs no more stack than the kernel does. */
export declare function close_file(handle: i32): void;

export declare function process_ended(pid: i32, status: i32): void;
/** The last process of a realm has ended. */
export declare function realm_emptied(realm: usize): void;
