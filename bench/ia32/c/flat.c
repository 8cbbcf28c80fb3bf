/* A large program with no hot spot: 512 different functions, all called equally often. */
#include <stdio.h>

static unsigned cells[1024];

#define STEP(n)                                                               \
  static unsigned step##n(unsigned x) {                                       \
    for (int i = 0; i < 2 + 0##n % 3; i++) {                                  \
      unsigned *cell = &cells[(x >> 0##n % 7) % 1024];                        \
      if (x & 1 << 0##n % 5) *cell += x ^ 0##n;                               \
      else x += *cell / (3 + 0##n);                                           \
      x = x * (2 * 0##n + 5) + (x >> 13) + (cells[0##n] > x);                 \
    }                                                                         \
    return x;                                                                 \
  }
#define NAME(n) step##n,
#define EIGHT(f, n) f(n##0) f(n##1) f(n##2) f(n##3) f(n##4) f(n##5) f(n##6) f(n##7)
#define MANY(f, n) \
  EIGHT(f, n##0) EIGHT(f, n##1) EIGHT(f, n##2) EIGHT(f, n##3) EIGHT(f, n##4) EIGHT(f, n##5) EIGHT(f, n##6) EIGHT(f, n##7)
#define ALL(f) MANY(f, 0) MANY(f, 1) MANY(f, 2) MANY(f, 3) MANY(f, 4) MANY(f, 5) MANY(f, 6) MANY(f, 7)

ALL(STEP)
unsigned (*steps[])(unsigned) = {ALL(NAME)};

int main(void) {
  unsigned x = 1;
  for (int round = 0; round < 30000; round++)
    for (int i = 0; i < 512; i++) x = steps[i](x);
  printf("%u\n", x);
  return 0;
}
