/*
 * Makes the calls of the scripts on stdin and prints one line for each: its result or errno, and what it observed.
 *
 * A script has one call a line, a name and then numbers, and ends with an empty line, as its answer does. Each
 * runs in a process of its own. `fork N` makes the next N calls in a child, while the parent waits.
 */
#include "call.h"
#include "descriptors.h"
#include "files.h"
#include "readiness.h"
#include "signals.h"
#include "sockets.h"
#include "timers.h"
#include <sys/resource.h>
#include <sys/wait.h>

#define MAX_STEPS 1024
/* Ends a script that blocks, which none does on a correct kernel. */
#define SECONDS_ALLOWED 20

struct step {
    /* Null for `fork`. */
    const struct call *call;
    int64_t arg[MAX_ARGUMENTS];
};

static struct step script[MAX_STEPS];

static const struct call *find_call(const char *name) {
    for (int i = 0; i < call_count; i++)
        if (calls[i].name[0] == name[0] && strcmp(calls[i].name, name) == 0) return &calls[i];
    if (strcmp(name, "fork") == 0) return NULL;
    fprintf(stderr, "unknown call: %s\n", name);
    exit(2);
}

/* Gives the number of steps, or -1 at the end of the input. */
static int read_script(void) {
    char line[256];
    for (int count = 0; count < MAX_STEPS && fgets(line, sizeof line, stdin); count++) {
        if (line[0] == '\n') return count;
        char *rest = line + strcspn(line, " \n");
        *rest++ = 0;
        script[count] = (struct step){find_call(line)};
        for (int i = 0; i < MAX_ARGUMENTS && *rest; i++) script[count].arg[i] = strtoll(rest, &rest, 0);
    }
    return -1;
}

static void answer(long result) {
    if (result < 0) printf("errno %d%s\n", errno, notes);
    else printf("%ld%s\n", result, notes);
    notes[notes_length = 0] = 0;
}

static void run_steps(const struct step *step, const struct step *end);

/* Gives the wait status, or -1 with ECHILD if the script has asked for no zombies. */
static int run_in_child(const struct step *first, const struct step *end) {
    int status;
    sigset_t all, old;
    fflush(stdout);
    /* Whether SIGCHLD interrupts the wait or follows it is a race. */
    sigfillset(&all);
    sigprocmask(SIG_SETMASK, &all, &old);
    pid_t child = fork();
    if (child == 0) {
        sigprocmask(SIG_SETMASK, &old, NULL);
        alarm(SECONDS_ALLOWED);
        run_steps(first, end);
        fflush(stdout);
        _exit(0);
    }
    if (child < 0 || waitpid(child, &status, 0) < 0) status = -1;
    int error = errno;
    sigprocmask(SIG_SETMASK, &old, NULL);
    errno = error;
    return status;
}

static void run_steps(const struct step *step, const struct step *end) {
    while (step < end) {
        const struct step *current = step++;
        if (current->call) {
            answer(current->call->make(current->arg));
            continue;
        }
        const struct step *last = current->arg[0] < end - step ? step + current->arg[0] : end;
        answer(0);
        int status = run_in_child(step, last);
        note(" child=%d", status);
        step = last;
    }
}

int main(void) {
    static char output[1 << 16];
    setvbuf(stdout, output, _IOFBF, sizeof output);
    close_range(3, ~0U, 0);
    setrlimit(RLIMIT_NOFILE, &(struct rlimit){DESCRIPTOR_LIMIT, DESCRIPTOR_LIMIT});
    umask(022);
    handle_every_signal();
    for (int count; (count = read_script()) >= 0;) {
        int status = run_in_child(script, script + count);
        if (status != 0) printf("wait status %#x\n", status);
        notes[notes_length = 0] = 0;
        remove_folder();
        putchar('\n');
    }
    return 0;
}
