/* Forks 1,000 times in turn, and then keeps its children until the engine has no more memories to give. */
#include <assert.h>
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

enum { IN_TURN = 1000, AT_ONCE = 200 };

static void fork_and_wait(int code) {
  pid_t child = fork();
  if (child == 0) _exit(code);
  int status;
  assert(child > 0 && waitpid(child, &status, 0) == child && WEXITSTATUS(status) == code);
}

int main(void) {
  for (int i = 0; i < IN_TURN; i++) fork_and_wait(i % 256);
  printf("%d in turn\n", IN_TURN);
  fflush(stdout);

  pid_t children[AT_ONCE];
  int count = 0;
  for (; count < AT_ONCE && (children[count] = fork()) >= 0; count++)
    if (children[count] == 0) pause();
  assert(count == AT_ONCE || errno == EAGAIN);
  assert(count >= 100);
  for (int i = 0; i < count; i++) kill(children[i], SIGKILL);
  while (wait(NULL) > 0) {}
  fork_and_wait(1);
  puts("and again after a crowd");
}
