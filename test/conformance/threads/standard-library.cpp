// The threads and locks of C++'s standard library.
#include "../check.h"
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <future>
#include <memory>
#include <mutex>
#include <shared_mutex>
#include <string>
#include <thread>
#include <vector>

using namespace std::chrono_literals;

template <typename Body> static void in_threads(int count, Body body) {
    std::vector<std::thread> threads;
    for (int i = 0; i < count; i++) threads.emplace_back(body);
    for (auto &thread : threads) thread.join();
}

CASE(mutexes_exclude) {
    std::mutex plain;
    std::recursive_mutex recursive;
    std::shared_mutex shared;
    int totals[3] = {};
    auto add = [](int &total, auto &mutex) {
        std::lock_guard guard(mutex);
        int seen = total;
        std::this_thread::yield();
        total = seen + 1;
    };
    in_threads(4, [&] {
        for (int i = 0; i < 10; i++) {
            add(totals[0], plain);
            add(totals[1], recursive);
            add(totals[2], shared);
        }
    });
    CHECK(totals[0] == 40 && totals[1] == 40 && totals[2] == 40);
}

CASE(timed_waits_time_out_or_are_notified) {
    std::mutex mutex;
    std::condition_variable changed;
    bool done = false;
    std::unique_lock lock(mutex);
    auto began = std::chrono::steady_clock::now();
    CHECK(!changed.wait_for(lock, 3ms, [&] { return done; }));
    CHECK(!changed.wait_until(lock, std::chrono::system_clock::now() + 3ms, [&] { return done; }));
    std::this_thread::sleep_for(3ms);
    CHECK(std::chrono::steady_clock::now() - began >= 8ms);
    std::thread notifier([&] {
        std::lock_guard guard(mutex);
        done = true;
        changed.notify_one();
    });
    CHECK(changed.wait_for(lock, 1h, [&] { return done; }));
    notifier.join();
    std::timed_mutex timed;
    timed.lock();
    in_threads(1, [&] { CHECK(!timed.try_lock_for(2ms)); });
    timed.unlock();
}

CASE(futures_carry_results) {
    std::promise<std::string> promise;
    auto length = std::async(std::launch::async, [text = promise.get_future()]() mutable { return text.get().size(); });
    CHECK(length.wait_for(2ms) == std::future_status::timeout);
    std::thread([&] { promise.set_value_at_thread_exit("four"); }).join();
    CHECK_EQ(length.get(), 4);
}

static std::atomic<int> built, destroyed;

struct Slow {
    Slow() { std::this_thread::sleep_for(2ms), built++; }
    ~Slow() { destroyed++; }
};

CASE(statics_and_call_once_initialise_once) {
    std::once_flag flag;
    in_threads(4, [&] {
        static Slow shared;
        std::call_once(flag, [] { Slow(); });
        CHECK_EQ(built, 2);
    });
}

CASE(thread_locals_are_destroyed_with_their_thread) {
    in_threads(3, [] { thread_local Slow own; });
    CHECK(built == 3 && destroyed == 3);
}

CASE(exit_destroys_thread_locals_before_statics) {
    thread_local Slow own;
    atexit([] { CHECK_EQ(destroyed, 1); });
}

CASE(shared_pointers_count_across_threads) {
    auto shared = std::make_shared<Slow>();
    in_threads(4, [shared] {
        for (int i = 0; i < 100000; i++) CHECK(std::weak_ptr<Slow>(shared).lock());
    });
    CHECK(shared.use_count() == 1 && destroyed == 0);
}

RUN_CASES
