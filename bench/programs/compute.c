/* CPU-bound work that needs nothing but ISO C, so that it also builds as a plain WASI module. */
#include <stdint.h>

#include "measure.h"

#define SIDE 96
#define BYTES 65536
#define ITEMS 10000
#define PRIMES_BELOW 200000

static volatile uint32_t result;

static void matrix(int count) {
  static double a[SIDE][SIDE], b[SIDE][SIDE], c[SIDE][SIDE];
  while (count--) {
    a[count % SIDE][1] = b[1][count % SIDE] = count;
    for (int i = 0; i < SIDE; i++) {
      for (int j = 0; j < SIDE; j++) {
        double sum = 0;
        for (int k = 0; k < SIDE; k++) sum += a[i][k] * b[k][j];
        c[i][j] = sum;
      }
    }
    result = (uint32_t)(c[result % SIDE][count % SIDE] > 1);
  }
}

static void crc(int count) {
  static uint8_t data[BYTES];
  static uint32_t table[256];
  for (uint32_t byte = 0; byte < 256; byte++) {
    table[byte] = byte;
    for (int bit = 0; bit < 8; bit++) table[byte] = table[byte] >> 1 ^ (table[byte] & 1 ? 0xedb88320 : 0);
  }
  while (count--) {
    uint32_t sum = result;
    data[sum % BYTES]++;
    for (int index = 0; index < BYTES; index++) sum = table[(sum ^ data[index]) & 0xff] ^ sum >> 8;
    result = sum;
  }
}

static void sort(int count) {
  static double items[ITEMS];
  while (count--) {
    uint32_t seed = 1;
    for (int index = 0; index < ITEMS; index++) items[index] = seed = seed * 1664525 + 1013904223;
    qsort(items, ITEMS, sizeof *items, by_value);
    result = items[0];
  }
}

static void format(int count) {
  char text[80];
  while (count--) result = snprintf(text, sizeof text, "%d %s %x %.3f", count, "text", count * 31, count / 7.0);
}

static void sieve(int count) {
  static char composite[PRIMES_BELOW];
  while (count--) {
    uint32_t primes = 0;
    memset(composite, 0, sizeof composite);
    for (int number = 2; number < PRIMES_BELOW; number++) {
      if (composite[number]) continue;
      primes++;
      for (int multiple = 2 * number; multiple < PRIMES_BELOW; multiple += number) composite[multiple] = 1;
    }
    result = primes;
  }
}

int main(void) {
  measure("matrix", matrix);
  measure("crc", crc);
  measure("sort", sort);
  measure("snprintf", format);
  measure("sieve", sieve);
}
