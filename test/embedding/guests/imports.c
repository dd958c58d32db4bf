#include <pthread.h>
#include <stdint.h>
#include <stdio.h>

#define IMPORT(name) __attribute__((import_module("host"), import_name(#name)))

IMPORT(look_up) int64_t look_up(const char *key, char *value);
IMPORT(twice) double twice(double value);

static void *meanwhile(void *unused) {
  printf("twice %g\n", twice(1.25));
  return unused;
}

int main(void) {
  pthread_t thread;
  char value[16] = "";
  pthread_create(&thread, NULL, meanwhile, NULL);
  long long version = look_up("colour", value);
  printf("%s %lld\n", value, version);
  return pthread_join(thread, NULL);
}
