/* The operations of syscall(SYS_futex, ...) that the kernel carries out. */
#pragma once

#define FUTEX_WAIT 0
#define FUTEX_WAKE 1
#define FUTEX_REQUEUE 3
#define FUTEX_CMP_REQUEUE 4
#define FUTEX_WAIT_BITSET 9
#define FUTEX_WAKE_BITSET 10

#define FUTEX_PRIVATE_FLAG 0x80
#define FUTEX_CLOCK_REALTIME 0x100
#define FUTEX_CMD_MASK (~0x180)
#define FUTEX_BITSET_MATCH_ANY 0xffffffff

#define FUTEX_WAIT_PRIVATE 0x80
#define FUTEX_WAKE_PRIVATE 0x81
#define FUTEX_REQUEUE_PRIVATE 0x83
#define FUTEX_CMP_REQUEUE_PRIVATE 0x84
#define FUTEX_WAIT_BITSET_PRIVATE 0x89
#define FUTEX_WAKE_BITSET_PRIVATE 0x8a
