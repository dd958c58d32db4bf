/* An event loop hands slow work to a pool of threads, and hears of
 * each result through an eventfd. The workers make no system call
 * while they count, and still take turns. */
#include <pthread.h>
#include <stdio.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <unistd.h>

enum { WORKERS = 3, ROUNDS = 8, RANGE = 400000 };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t more_work = PTHREAD_COND_INITIALIZER;
static int posted, taken, primes, finished;

static int count_primes(int from, int to) {
  int count = 0;
  for (int n = from < 2 ? 2 : from; n < to; n++) {
    int divisor = 2;
    while (divisor * divisor <= n && n % divisor) divisor++;
    count += divisor * divisor > n;
  }
  return count;
}

static void *worker(void *unused) {
  for (;;) {
    pthread_mutex_lock(&lock);
    while (taken == posted) pthread_cond_wait(&more_work, &lock);
    int job = taken++;
    pthread_mutex_unlock(&lock);

    int count = count_primes(job * RANGE, (job + 1) * RANGE);

    pthread_mutex_lock(&lock);
    primes += count;
    pthread_mutex_unlock(&lock);
    eventfd_write(finished, 1);
  }
  return unused;
}

int main(void) {
  finished = eventfd(0, EFD_SEMAPHORE);
  int epoll = epoll_create1(0);
  struct epoll_event event = {.events = EPOLLIN};
  epoll_ctl(epoll, EPOLL_CTL_ADD, finished, &event);

  pthread_t threads[WORKERS];
  for (int i = 0; i < WORKERS; i++)
    pthread_create(&threads[i], NULL, worker, NULL);

  for (int round = 0; round < ROUNDS; round++) {
    pthread_mutex_lock(&lock);
    posted += WORKERS;
    pthread_cond_broadcast(&more_work);
    pthread_mutex_unlock(&lock);

    for (int i = 0; i < WORKERS; i++) {
      eventfd_t one;
      epoll_wait(epoll, &event, 1, -1);
      eventfd_read(finished, &one);
    }
    printf("%d primes below %d\n", primes, posted * RANGE);
    usleep(600 * 1000);
  }
}
