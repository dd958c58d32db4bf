/*
 * Does what a user at a shell would, on either kernel, and prints what that user would see.
 *
 * Each line of stdin is a step: a name and its words, parted by tabs. Jobs form a stack, and a step is about the
 * newest. sessions.ts describes the steps.
 */
#include "../conformance/fixtures.h"
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>

static struct job {
    pid_t pid;
    /* The child whose pid it has announced. */
    pid_t child;
    int input;
    FILE *output;
} jobs[4], *job = jobs;

static void start(char **words) {
    struct pipe input = new_pipe(O_CLOEXEC), output = new_pipe(O_CLOEXEC);
    pid_t pid = CHILD({
        dup2(input.reader, 0), dup2(output.writer, 1), dup2(output.writer, 2);
        CHECK_OK(execv(words[0], words));
    });
    close(input.reader), close(output.writer);
    *++job = (struct job){pid, 0, input.writer, fdopen(output.reader, "r")};
}

/* Copies lines up to one that holds `text`, and gives the number after that text. With no text, copies all. */
static int relay(const char *text) {
    char line[1024], *found;
    while (fgets(line, sizeof line, job->output)) {
        fputs(line, stdout);
        if (text && (found = strstr(line, text))) return atoi(found + strlen(text));
    }
    CHECK(!text);
    return 0;
}

static void finish(char **words) {
    relay(NULL);
    int end = reap(job->pid);
    printf(end < 0 ? "[signal %d]\n" : "[exit %d]\n", abs(end));
    close(job->input), fclose(job->output);
    job--;
}

static void send_signal(pid_t pid, const char *number) {
    CHECK(pid > 1);
    CHECK_OK(kill(pid, atoi(number)));
}

static void write_line(int fd, const char *text) { CHECK_OK(dprintf(fd, "%s\n", text)); }

static void write_file(char **words) {
    int fd = CHECK_OK(open(words[0], O_WRONLY | O_CREAT, 0644));
    write_line(fd, words[1]);
    close(fd);
}

/* The job is stopped meanwhile, so that it finds the data and the hang-up together. */
static void write_fifo(char **words) {
    int fd = CHECK_OK(open(words[0], O_WRONLY));
    CHECK_OK(kill(job->pid, SIGSTOP));
    CHECK(WIFSTOPPED(next_status(job->pid, WUNTRACED)));
    write_line(fd, words[1]);
    close(fd);
    CHECK_OK(kill(job->pid, SIGCONT));
}

static void connect_to(char **words) {
    struct sockaddr_un address = {AF_UNIX};
    strcpy(address.sun_path, words[0]);
    CHECK_OK(connect(socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0), (void *)&address, sizeof address));
}

static void await(char **words) { relay(words[0]); }
static void await_child(char **words) { job->child = relay(words[0]); }
static void signal_job(char **words) { send_signal(job->pid, words[0]); }
static void signal_child(char **words) { send_signal(job->child, words[0]); }
static void type(char **words) { write_line(job->input, words[0]); }
static void sleep_ms(char **words) { nap(atoi(words[0]) * MS); }
static void make_fifo(char **words) { CHECK_OK(mkfifo(words[0], 0600)); }
static void make_folder(char **words) { CHECK_OK(mkdir(words[0], 0755)); }
static void make_link(char **words) { CHECK_OK(symlink(words[0], words[1])); }
static void export(char **words) { CHECK_OK(setenv(words[0], words[1], 1)); }

#define STEP(name) {#name, name}
static const struct {
    const char *name;
    void (*take)(char **words);
} steps[] = {
    STEP(start),      STEP(finish),     STEP(await),     STEP(await_child), STEP(signal_job),
    STEP(signal_child), STEP(type),     STEP(sleep_ms),  STEP(write_file),  STEP(write_fifo),
    STEP(make_fifo),  STEP(make_folder), STEP(make_link), STEP(connect_to), STEP(export),
};

int main(void) {
    setvbuf(stdout, NULL, _IOLBF, 0);
    umask(022);
    for (char line[1024]; fgets(line, sizeof line, stdin);) {
        char *words[32] = {strtok(line, "\t\n")};
        for (int i = 1; i < COUNT(words) - 1; i++) words[i] = strtok(NULL, "\t\n");
        int step = 0;
        while (strcmp(steps[step].name, words[0]) != 0) CHECK(++step < COUNT(steps));
        steps[step].take(words + 1);
    }
    return 0;
}
