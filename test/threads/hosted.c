/* Cases that need something of the host: a tracer, a limit or a shell. hosted.test.ts runs each by name. */
#include "../conformance/threads/threaded.h"

static void nothing(void) {}

/* Uses every kind of lock between two calls of getppid, in a program that has had a second thread. */
CASE(uncontended) {
    pthread_mutex_t *mutexes[] = {
        mutex_of_type(PTHREAD_MUTEX_NORMAL),
        mutex_of_type(PTHREAD_MUTEX_RECURSIVE),
        new_mutex(PTHREAD_MUTEX_ERRORCHECK, PTHREAD_MUTEX_ROBUST, PTHREAD_PRIO_INHERIT),
    };
    pthread_cond_t condition = PTHREAD_COND_INITIALIZER;
    pthread_rwlock_t rwlock = PTHREAD_RWLOCK_INITIALIZER;
    pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_spinlock_t spin;
    sem_t semaphore;
    in_thread(identity, NULL);

    getppid();
    for (int i = 0; i < COUNT(mutexes); i++) MUST(pthread_mutex_lock(mutexes[i]) || pthread_mutex_unlock(mutexes[i]));
    MUST(pthread_cond_signal(&condition) || pthread_cond_broadcast(&condition));
    MUST(pthread_rwlock_rdlock(&rwlock) || pthread_rwlock_unlock(&rwlock));
    MUST(pthread_rwlock_wrlock(&rwlock) || pthread_rwlock_unlock(&rwlock));
    MUST(pthread_spin_init(&spin, 0) || pthread_spin_lock(&spin) || pthread_spin_unlock(&spin));
    MUST(sem_init(&semaphore, 0, 0) || sem_post(&semaphore) || sem_wait(&semaphore));
    MUST(pthread_once(&once, nothing));
    CHECK_OK(fputs("buffered", stdout));
    getppid();
}

/* Makes as many threads as it can, twice, and prints how many. */
CASE(exhaustion) {
    static pthread_t threads[10000];
    struct pipe gate = new_pipe(0);
    for (int round = 0; round < 2; round++) {
        int count = 0, error;
        while ((error = pthread_create(&threads[count], NULL, read_byte, WORD(gate.reader))) == 0) {
            CHECK_LE(++count, COUNT(threads) - 1);
        }
        CHECK_EQ(error, EAGAIN);
        for (int i = 0; i < count; i++) put_byte(gate.writer);
        for (int i = 0; i < count; i++) MUST(finish(threads[i]));
        printf("%d ", count);
    }
}

THREAD(own_id) { return WORD(gettid()); }

/* The host hears of two ids, then moves the kernel's count on to the wrap. */
CASE(wrapped_ids) {
    struct pipe gate = new_pipe(0), report = new_pipe(0);
    pid_t group, session = CHILD({
        CHECK_OK(setsid());
        reap(CHILD({
            CHECK_OK(setpgid(0, 0));
            CHILD(close(gate.writer); read_byte(WORD(gate.reader)));
            CHECK_OK(write(report.writer, &(pid_t){getpid()}, sizeof group));
        }));
    });
    MUST(reap(session));
    CHECK_OK(read(report.reader, &group, sizeof group));
    for (int round = 0; round < 2; round++) {
        for (int i = 0; i < 100; i++) in_thread(identity, NULL);
        dprintf(STDERR_FILENO, "%d", in_thread(own_id, NULL));
        take_byte(STDIN_FILENO);
    }
    /* Every lower id is taken: by the host, this process, the session, the group and its one member. */
    CHECK(session == getpid() + 1 && group == session + 1);
    CHECK_EQ(in_thread(own_id, NULL), group + 2);
}

enum { STARTED = 20 };

THREAD(run_command) { return WORD(system("sleep")); }

CASE(cancelled_system) {
    struct pipe from_shell = new_pipe(0);
    CHECK_OK(dup2(from_shell.writer, STARTED));
    pthread_t caller = start(run_command, NULL);
    take_byte(from_shell.reader);
    CHECK(handler_of(SIGINT) == SIG_IGN);
    MUST(pthread_cancel(caller));
    CHECK_EQ(finish(caller), INT(PTHREAD_CANCELED));
    CHECK(handler_of(SIGINT) == SIG_DFL);
    CHECK_ERRNO(wait(NULL), ECHILD);
}

int main(int argc, char **argv) {
    if (strcmp(argv[0], "sh") != 0) return run_cases(argc, argv);
    put_byte(STARTED);
    sleep_forever();
}
