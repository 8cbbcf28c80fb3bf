/* Comparisons: the C library's qsort and bsearch, and a heapsort by hand. */
#include <stdio.h>
#include <stdlib.h>

enum { COUNT = 200000 };
static int first[COUNT], second[COUNT];

static int compare(const void *a, const void *b) {
  int x = *(const int *)a, y = *(const int *)b;
  return (x > y) - (x < y);
}

static void sift(int *items, int at, int end) {
  int item = items[at];
  for (int child; (child = 2 * at + 1) < end; at = child) {
    child += child + 1 < end && items[child + 1] > items[child];
    if (items[child] <= item) break;
    items[at] = items[child];
  }
  items[at] = item;
}

int main(void) {
  unsigned total = 0;
  for (int round = 0; round < 4; round++) {
    for (int i = 0; i < COUNT; i++) first[i] = second[i] = rand();
    qsort(first, COUNT, sizeof(int), compare);
    for (int i = COUNT / 2; i-- > 0;) sift(second, i, COUNT);
    for (int end = COUNT - 1; end > 0; end--) {
      int largest = second[0];
      second[0] = second[end];
      second[end] = largest;
      sift(second, 0, end);
    }
    for (int i = 0; i < COUNT; i++) total += (int *)bsearch(&second[i], first, COUNT, sizeof(int), compare) - first;
  }
  printf("%u\n", total);
  return 0;
}
