/* Counts the words of its arguments and its input in a search tree on the heap. */
#include "runtime.h"

struct word { char text[200]; };
struct node { struct word word; int count; struct node *child[2]; };

static struct node *allocate(void) {
  int end = system_call(BRK, 0, 0, 0);
  system_call(BRK, end + sizeof(struct node), 0, 0);
  return (struct node *)end;
}

static int compare(const char *a, const char *b) {
  while (*a && *a == *b) a++, b++;
  return *a - *b;
}

static void insert(struct node **link, const struct word *word) {
  for (int order; *link && (order = compare(word->text, (*link)->word.text));) link = &(*link)->child[order > 0];
  if (!*link) (*link = allocate())->word = *word;
  (*link)->count++;
}

static void visit(struct node *node, void (*action)(struct node *)) {
  if (!node) return;
  visit(node->child[0], action);
  action(node);
  visit(node->child[1], action);
}

static void show(struct node *node) {
  print_number(node->count);
  print(node->word.text);
  print("\n");
}

static struct node *tree;

static void split(const char *text) {
  struct word word;
  for (int length = 0;; text++) {
    if (*text > ' ') word.text[length++] = *text;
    else if (length) word.text[length] = 0, length = 0, insert(&tree, &word);
    if (!*text) return;
  }
}

int main(int count, char **arguments) {
  static char input[4096];
  for (int i = 0; i < count; i++) split(arguments[i]);
  for (int size = 0, got; (got = system_call(READ, 0, (int)input + size, 7)) > 0;) size += got;
  split(input);
  visit(tree, show);
  return arguments[count] != 0;
}
