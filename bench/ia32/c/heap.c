/* Records on the heap: a search tree and a hash table with chains, built and freed again and again. */
#include <stdio.h>
#include <stdlib.h>

struct node {
  struct node *left, *right, *chain;
  struct { unsigned key, count, history[6]; } value;
};

static struct node *buckets[4096];

static struct node *insert(struct node *tree, unsigned key) {
  if (!tree) {
    tree = calloc(1, sizeof *tree);
    tree->value.key = key;
    tree->chain = buckets[key % 4096];
    buckets[key % 4096] = tree;
  } else if (key < tree->value.key) tree->left = insert(tree->left, key);
  else if (key > tree->value.key) tree->right = insert(tree->right, key);
  else tree->value.history[tree->value.count++ % 6] = key;
  return tree;
}

static unsigned release(struct node *tree) {
  if (!tree) return 0;
  struct node copy = *tree;
  buckets[copy.value.key % 4096] = NULL;
  free(tree);
  return release(copy.left) * 3 + release(copy.right) + copy.value.count;
}

int main(void) {
  unsigned seed = 1, total = 0;
  for (int round = 0; round < 60; round++) {
    struct node *tree = NULL;
    for (int i = 0; i < 20000; i++) tree = insert(tree, (seed = seed * 1664525 + 1013904223) >> 17);
    for (unsigned key = 0; key < 1 << 15; key++)
      for (struct node *at = buckets[key % 4096]; at; at = at->chain) total += at->value.key == key;
    total += release(tree);
  }
  printf("%u\n", total);
  return 0;
}
