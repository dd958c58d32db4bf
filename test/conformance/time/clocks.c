/* Reading clocks and sleeping on them. */
#include "../fixtures.h"

static const clockid_t fine[] = {CLOCK_REALTIME, CLOCK_MONOTONIC, CLOCK_MONOTONIC_RAW, CLOCK_BOOTTIME,
                                 CLOCK_TAI, CLOCK_PROCESS_CPUTIME_ID, CLOCK_THREAD_CPUTIME_ID};
static const clockid_t sleepable[] = {CLOCK_REALTIME, CLOCK_MONOTONIC, CLOCK_BOOTTIME, CLOCK_TAI};
static const struct timespec malformed[] = {{0, -1}, {0, SECOND}, {-1, 0}};
static struct timespec result;

CASE(fine_clocks_advance_and_have_a_resolution) {
    for (int i = 0; i < COUNT(fine); i++) {
        int64_t start = now_on(fine[i]);
        burn_cpu(2 * MS);
        CHECK_GE(now_on(fine[i]) - start, MS);
        CHECK_OK(clock_getres(fine[i], &result));
        CHECK(result.tv_sec == 0 && result.tv_nsec > 0);
        CHECK_OK(clock_getres(fine[i], NULL));
    }
}

CASE(coarse_clocks_never_lead) {
    int64_t monotonic = now_on(CLOCK_MONOTONIC_COARSE), wall = now_on(CLOCK_REALTIME_COARSE);
    CHECK_LE(monotonic, now());
    CHECK_LE(wall, now_on(CLOCK_REALTIME));
    CHECK_OK(clock_getres(CLOCK_MONOTONIC_COARSE, &result));
    CHECK_GE(result.tv_nsec, MS);
}

CASE(monotonic_never_goes_back) {
    for (int64_t i = 0, last = 0; i < 10000; i++) {
        int64_t time = now();
        CHECK_GE(time, last);
        last = time;
    }
}

CASE(every_way_to_read_the_wall_clock_agrees) {
    struct timeval day;
    int64_t before = now_on(CLOCK_REALTIME_COARSE);
    time_t seconds = time(NULL);
    CHECK_OK(gettimeofday(&day, NULL));
    CHECK_EQ(timespec_get(&result, TIME_UTC), TIME_UTC);
    CHECK_GE(before / SECOND, 1700000000);
    CHECK_GE(seconds, before / SECOND);
    CHECK_GE(day.tv_sec, seconds);
    CHECK_GE(from_timespec(result), from_timeval(day));
}

CASE(unknown_clock_is_invalid) {
    CHECK_ERRNO(clock_gettime(99, WILD), EINVAL);
    CHECK_ERRNO(clock_gettime(10, &result), EINVAL);
    CHECK_ERRNO(clock_getres(99, NULL), EINVAL);
    CHECK_EQ(clock_nanosleep(99, 0, WILD, NULL), EINVAL);
    CHECK_ERRNO(clock_gettime(CLOCK_PROCESS_CPUTIME_ID, WILD), EFAULT);
}

CASE(sleeping_uses_no_cpu_time) {
    int64_t start = now_on(CLOCK_PROCESS_CPUTIME_ID);
    nap(100 * MS);
    CHECK_LE(now_on(CLOCK_PROCESS_CPUTIME_ID) - start, 80 * MS);
}

CASE(clock_counts_cpu_time) {
    clock_t start = clock();
    burn_cpu(5 * MS);
    CHECK_GE(clock() - start, CLOCKS_PER_SEC / 250);
}

CASE(another_process_has_a_cpu_clock) {
    struct pipe done = new_pipe(0);
    clockid_t clock;
    pid_t child = CHILD(burn_cpu(5 * MS); put_byte(done.writer); sleep_forever());
    take_byte(done.reader);
    CHECK_EQ(clock_getcpuclockid(child, &clock), 0);
    CHECK_GE(now_on(clock), 5 * MS);
    kill_and_reap(child);
    CHECK_ERRNO(clock_gettime(clock, &result), EINVAL);
    CHECK_EQ(clock_getcpuclockid(NO_SUCH_PID, &clock), ESRCH);
}

CASE(no_sleep_ends_early) {
    for (int i = 0; i < COUNT(sleepable); i++)
        for (int64_t duration = 1; duration < 3 * MS; duration *= 11) {
            int64_t end = now_on(sleepable[i]) + duration;
            CHECK_EQ(clock_nanosleep(sleepable[i], 0, TIMESPEC(duration), NULL), 0);
            CHECK_GE(now_on(sleepable[i]), end);
            end = now_on(sleepable[i]) + duration;
            CHECK_EQ(clock_nanosleep(sleepable[i], TIMER_ABSTIME, TIMESPEC(end), NULL), 0);
            CHECK_GE(now_on(sleepable[i]), end);
        }
}

CASE(usleep_and_nanosleep_take_their_time) {
    int64_t start = now();
    CHECK_EQ(usleep(1500), 0);
    CHECK_EQ(nanosleep(TIMESPEC(1500000), WILD), 0);
    CHECK_EQ(sleep(0), 0);
    CHECK_GE(now() - start, 3 * MS);
}

CASE(malformed_sleep_is_refused) {
    for (int i = 0; i < COUNT(malformed); i++) {
        CHECK_ERRNO(nanosleep(&malformed[i], NULL), EINVAL);
        CHECK_EQ(clock_nanosleep(CLOCK_REALTIME, TIMER_ABSTIME, &malformed[i], NULL), EINVAL);
    }
    CHECK_ERRNO(nanosleep(WILD, NULL), EFAULT);
}

CASE(some_clocks_cannot_be_slept_on) {
    CHECK_EQ(clock_nanosleep(CLOCK_THREAD_CPUTIME_ID, 0, TIMESPEC(1), NULL), EINVAL);
    CHECK_EQ(clock_nanosleep(CLOCK_MONOTONIC_RAW, 0, TIMESPEC(1), NULL), EOPNOTSUPP);
    CHECK_EQ(clock_nanosleep(CLOCK_REALTIME_COARSE, 0, TIMESPEC(1), NULL), EOPNOTSUPP);
}

CASE(descriptor_is_no_clock) {
    clockid_t clock = ~(unsigned)new_eventfd(0) << 3 | 3;
    timer_t timer;
    CHECK_ERRNO(clock_gettime(clock, TIMESPEC(0)), EINVAL);
    CHECK_EQ(clock_nanosleep(clock, 0, TIMESPEC(1), NULL), EOPNOTSUPP);
    CHECK_ERRNO(timer_create(clock, NULL, &timer), EOPNOTSUPP);
}

CASE(sleep_on_a_cpu_clock_waits_for_that_process) {
    clockid_t clock;
    pid_t child = CHILD(burn_cpu(HOUR));
    CHECK_EQ(clock_getcpuclockid(child, &clock), 0);
    CHECK_EQ(clock_nanosleep(clock, TIMER_ABSTIME, TIMESPEC(15 * MS), NULL), 0);
    CHECK_GE(now_on(clock), 15 * MS);
    kill_and_reap(child);
}

RUN_CASES
