// C++20's ways to wait, which the conformance harness's default standard lacks.
#include "../conformance/check.h"
#include <atomic>
#include <barrier>
#include <latch>
#include <semaphore>
#include <thread>

using namespace std::chrono_literals;

template <typename Value> static void wait_for_a_change() {
    std::atomic<Value> value{0};
    std::jthread changer([&] {
        std::this_thread::sleep_for(2ms);
        value = 1;
        value.notify_one();
    });
    value.wait(0);
    CHECK_EQ(value, 1);
}

CASE(atomics_of_any_width_wake_their_waiters) {
    wait_for_a_change<char>();
    wait_for_a_change<int>();
    wait_for_a_change<long long>();
}

CASE(latch_barrier_and_semaphore_order_two_threads) {
    std::latch latch(2);
    std::barrier barrier(2);
    std::binary_semaphore semaphore(0);
    std::jthread other([&] {
        latch.arrive_and_wait();
        barrier.arrive_and_wait();
        semaphore.release();
    });
    latch.arrive_and_wait();
    CHECK(!semaphore.try_acquire_for(3ms));
    barrier.arrive_and_wait();
    CHECK(semaphore.try_acquire_for(1h));
}

RUN_CASES
