/* Calls and returns: Fibonacci numbers, Ackermann's function, and the eight queens on a larger board. */
#include <stdio.h>

static int fibonacci(int n) { return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2); }

static int ackermann(int m, int n) { return m == 0 ? n + 1 : ackermann(m - 1, n == 0 ? 1 : ackermann(m, n - 1)); }

static int queens(int all, int columns, int left, int right) {
  int ways = columns == all;
  for (int open = all & ~(columns | left | right); open; open &= open - 1) {
    int bit = open & -open;
    ways += queens(all, columns | bit, (left | bit) << 1, (right | bit) >> 1);
  }
  return ways;
}

int main(int argc, char **argv) {
  printf("%d %d %d\n", fibonacci(36 + argc), ackermann(3, 9 + argc), queens((1 << 13) - 1, 0, 0, 0));
  return 0;
}
