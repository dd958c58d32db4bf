/* Instances that watch instances: wake-ups travel upward, and loops, depth and paths are limited. */
#include "../fixtures.h"

/* Puts `levels` instances above the descriptor, each watching the one below. Gives the top. */
static int stack_on(int fd, int levels) {
    while (levels--) fd = epoll_watching(fd, EPOLLIN);
    return fd;
}

CASE(wakeup_reaches_the_top_of_five) {
    int fd = new_eventfd(0), top = stack_on(fd, 5);
    CHECK_EQ(reported(top, 0), 0);
    pid_t child = SOON(post(fd, 1));
    CHECK_EQ(reported(top, -1), EPOLLIN);
    reap(child);
    take_count(fd);
    CHECK_EQ(reported(top, 0), 0);
}

CASE(instance_is_never_writable) {
    CHECK_EQ(reported(epoll_watching(stack_on(new_eventfd(1), 1), EPOLLIN | EPOLLOUT), 0), EPOLLIN);
}

CASE(looking_from_outside_leaves_the_inner_edge) {
    int inner = epoll_watching(new_eventfd(1), EPOLLIN | EPOLLET), outer = stack_on(inner, 1);
    CHECK_EQ(reported(outer, 0), EPOLLIN);
    CHECK_EQ(reported(outer, 0), EPOLLIN);
    CHECK_EQ(reported(inner, 0), EPOLLIN);
    CHECK_EQ(reported(outer, 0), 0);
}

CASE(every_inner_arrival_is_an_outer_edge) {
    int fd = new_eventfd(0), outer = epoll_watching(stack_on(fd, 1), EPOLLIN | EPOLLET);
    for (int i = 0; i < 2; i++) {
        post(fd, 1);
        CHECK_EQ(reported(outer, 0), EPOLLIN);
        CHECK_EQ(reported(outer, 0), 0);
    }
}

CASE(adding_a_ready_file_wakes_the_outer_instance) {
    int inner = new_epoll(), outer = stack_on(inner, 1);
    CHECK_OK(watch(inner, new_eventfd(1), EPOLLIN));
    CHECK_EQ(reported(outer, 0), EPOLLIN);
    close(inner);
    CHECK_EQ(reported(outer, 0), 0);
}

CASE(loops_are_refused) {
    for (int length = 1; length <= 3; length++) {
        int bottom = new_epoll();
        CHECK_ERRNO(watch(bottom, stack_on(bottom, length), EPOLLIN), ELOOP);
    }
}

CASE(deleted_link_can_be_reversed) {
    int inner = new_epoll(), outer = stack_on(inner, 1);
    CHECK_OK(control(outer, EPOLL_CTL_DEL, inner, 0));
    CHECK_OK(watch(inner, outer, EPOLLIN));
}

CASE(diamond_is_no_loop) {
    int fd = new_eventfd(0), bottom = stack_on(fd, 1), top = stack_on(bottom, 2);
    struct epoll_event events[4];
    CHECK_OK(watch(top, stack_on(bottom, 1), EPOLLIN));
    post(fd, 1);
    CHECK_EQ(epoll_wait(top, events, 4, 0), 2);
}

CASE(sixth_level_is_refused) {
    int top = stack_on(new_eventfd(0), 5);
    CHECK_ERRNO(watch(new_epoll(), top, EPOLLIN), ELOOP);
}

/* Counts the instances that can be put above `below` before the file under it has too many wake-up paths. */
static int paths_allowed_above(int below) {
    int paths = 0;
    while (watch(new_epoll(), below, EPOLLIN) == 0) paths++;
    CHECK_EQ(errno, EINVAL);
    return paths;
}

CASE(file_has_at_most_500_paths_of_two) { CHECK_EQ(paths_allowed_above(stack_on(new_eventfd(0), 1)), 500); }
CASE(file_has_at_most_100_paths_of_three) { CHECK_EQ(paths_allowed_above(stack_on(new_eventfd(0), 2)), 100); }
CASE(file_has_at_most_50_paths_of_four) { CHECK_EQ(paths_allowed_above(stack_on(new_eventfd(0), 3)), 50); }
CASE(file_has_at_most_10_paths_of_five) { CHECK_EQ(paths_allowed_above(stack_on(new_eventfd(0), 4)), 10); }

CASE(paths_are_counted_when_the_file_comes_last) {
    int bottom = new_epoll(), middle = stack_on(bottom, 3), fd = new_eventfd(1), last = -1;
    for (int i = 0; i < 11; i++) last = stack_on(middle, 1);
    CHECK_ERRNO(watch(bottom, fd, EPOLLIN), EINVAL);
    CHECK_EQ(reported(bottom, 0), 0);
    close(last);
    CHECK_OK(watch(bottom, fd, EPOLLIN));
}

RUN_CASES
