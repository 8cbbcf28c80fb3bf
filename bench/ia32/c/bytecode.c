/* Indirect jumps and calls: a stack machine with a switch, whose binary operators are called through pointers. */
#include <stdio.h>

enum { PUSH, LOAD, STORE, APPLY, DUPLICATE, SWAP, JUMP_IF, HALT };

static unsigned add(unsigned a, unsigned b) { return a + b; }
static unsigned subtract(unsigned a, unsigned b) { return a - b; }
static unsigned multiply(unsigned a, unsigned b) { return a * b; }
static unsigned differ(unsigned a, unsigned b) { return a ^ b; }
static unsigned shift(unsigned a, unsigned b) { return a >> b; }
unsigned (*operators[])(unsigned, unsigned) = {add, subtract, multiply, differ, shift};

unsigned char program[] = {
    LOAD, 1, PUSH, 33, APPLY, 2, LOAD, 0, APPLY, 0, DUPLICATE, PUSH, 7, APPLY, 4, SWAP, APPLY, 3, STORE, 1,
    LOAD, 0, PUSH, 1, APPLY, 1, DUPLICATE, STORE, 0, JUMP_IF, 0, HALT,
};

int main(void) {
  unsigned stack[16], cells[2] = {6000000, 1}, *top = stack;
  for (unsigned char *next = program;;) {
    switch (*next++) {
    case PUSH: *++top = *next++; break;
    case LOAD: *++top = cells[*next++]; break;
    case STORE: cells[*next++] = *top--; break;
    case APPLY: top--; top[0] = operators[*next++](top[0], top[1]); break;
    case DUPLICATE: top++; top[0] = top[-1]; break;
    case SWAP: top[1] = top[0]; top[0] = top[-1]; top[-1] = top[1]; break;
    case JUMP_IF: next = *top-- ? program + *next : next + 1; break;
    case HALT: printf("%u\n", cells[1]); return 0;
    }
  }
}
