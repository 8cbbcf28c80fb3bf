/* 64-bit and narrow arithmetic, recursion, bit fields and a jump table. */
#include "runtime.h"

static unsigned long long state = 88172645463325252ull;

static unsigned long long shuffle(void) {
  state ^= state << 13;
  state ^= state >> 7;
  return state ^= state << 17;
}

static int queens(int all, int columns, int left, int right) {
  int found = columns == all;
  for (int open = all & ~(columns | left | right); open; open &= open - 1) {
    int bit = open & -open;
    found += queens(all, columns | bit, (left | bit) << 1, (right | bit) >> 1);
  }
  return found;
}

static long long mix(long long sum, unsigned long long x) {
  struct { int low : 5; unsigned middle : 11; short high; } parts = {x, x >> 5, x >> 16};
  switch (x >> 61) {
  case 0: return sum * (long long)x;
  case 1: return sum + (int)x / (parts.high * 2 + 3);
  case 2: return sum - (unsigned)x % (parts.middle + 1);
  case 3: return (sum >> (x & 63)) + x;
  case 4: return sum ^ x << (sum & 63);
  case 5: return sum + parts.low * (signed char)x;
  case 6: return sum < (long long)x ? -sum : ~sum;
  default: return sum + __builtin_clz(x | 1) + __builtin_ctz(x | 1u << 31);
  }
}

int main(int count, char **arguments) {
  long long sum = count;
  for (int i = 1; i <= 20000; i++) {
    sum = mix(sum, shuffle());
    if (i % 2000 == 0) print_number(sum >> 32), print_number(sum);
  }
  print_number(queens(255, 0, 0, 0));
  return sum & 0x7f;
}
