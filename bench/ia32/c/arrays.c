/* Loops over arrays: a sieve, a product of matrices, and the distance between two texts. */
#include <stdio.h>
#include <string.h>

enum { LIMIT = 4000000, SIDE = 256, LENGTH = 4000 };
static char composite[LIMIT];
static unsigned a[SIDE][SIDE], b[SIDE][SIDE], c[SIDE][SIDE];
static short rows[2][LENGTH + 1];

static int least(int x, int y) { return x < y ? x : y; }

int main(void) {
  unsigned total = 0;
  for (int round = 0; round < 4; round++) {
    memset(composite, 0, LIMIT);
    for (int i = 2; i < LIMIT; i++) {
      if (composite[i]) continue;
      total++;
      for (int j = 2 * i; j < LIMIT; j += i) composite[j] = 1;
    }
    for (int i = 0; i < SIDE; i++)
      for (int j = 0; j < SIDE; j++) a[i][j] = c[j][i] + i, b[i][j] = i ^ j;
    for (int i = 0; i < SIDE; i++)
      for (int j = 0; j < SIDE; j++)
        for (int k = 0; k < SIDE; k++) c[i][j] += a[i][k] * b[k][j];
  }
  for (int i = 0; i <= LENGTH; i++) {
    short *row = rows[i & 1], *above = rows[~i & 1];
    for (int j = 0; j <= LENGTH; j++) {
      int change = composite[i] != composite[j + LENGTH];
      row[j] = i && j ? least(least(above[j], row[j - 1]) + 1, above[j - 1] + change) : i + j;
    }
  }
  printf("%u %u %d\n", total, c[7][9], rows[LENGTH & 1][LENGTH]);
  return 0;
}
