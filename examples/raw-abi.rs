//! Calls wakefd's imports from Rust, with no bindings: see docs/abi.md.
//!
//!     rustc --target wasm32-unknown-unknown --crate-type cdylib -O raw-abi.rs -o raw-abi.wasm
//!     wakefd run raw-abi.wasm

const CLOCK_MONOTONIC: i32 = 1;
const EPOLL_CTL_ADD: i32 = 1;
const EPOLLIN: u32 = 1;

#[repr(C)]
#[derive(Default)]
struct Timespec {
    sec: i64,
    nsec: i32,
}

#[repr(C)]
#[derive(Default)]
struct Itimerspec {
    interval: Timespec,
    value: Timespec,
}

/// Not packed, unlike that of x86-64.
#[repr(C)]
#[derive(Default)]
struct EpollEvent {
    events: u32,
    data: u64,
}

#[link(wasm_import_module = "wakefd_v1")]
extern "C" {
    fn read(fd: i32, buffer: *mut u8, count: usize) -> i32;
    fn write(fd: i32, buffer: *const u8, count: usize) -> i32;
    fn timerfd_create(clock: i32, flags: i32) -> i32;
    fn timerfd_settime(fd: i32, flags: i32, setting: &Itimerspec, old: Option<&mut Itimerspec>) -> i32;
    fn epoll_create1(flags: i32) -> i32;
    fn epoll_ctl(epfd: i32, op: i32, fd: i32, event: &EpollEvent) -> i32;
    fn epoll_wait(epfd: i32, events: *mut EpollEvent, count: i32, milliseconds: i32) -> i32;
}

fn check(result: i32) -> i32 {
    assert!(result >= 0, "errno {}", -result);
    result
}

#[no_mangle]
pub unsafe extern "C" fn _start() {
    let timer = check(timerfd_create(CLOCK_MONOTONIC, 0));
    let epoll = check(epoll_create1(0));
    check(epoll_ctl(epoll, EPOLL_CTL_ADD, timer, &EpollEvent { events: EPOLLIN, data: 7 }));
    let soon = Itimerspec { value: Timespec { sec: 0, nsec: 10_000_000 }, ..Default::default() };
    check(timerfd_settime(timer, 0, &soon, None));

    let mut event = EpollEvent::default();
    let mut expiries = [0; 8];
    check(epoll_wait(epoll, &mut event, 1, -1));
    check(read(timer, expiries.as_mut_ptr(), expiries.len()));
    let line = format!("entry {} expired {} time\n", event.data, u64::from_le_bytes(expiries));
    check(write(1, line.as_ptr(), line.len()));
}
