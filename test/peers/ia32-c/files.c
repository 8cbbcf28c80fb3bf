/* The results of the file calls, errors included. */
#include "runtime.h"

enum { READ_ONLY, WRITE_ONLY, BOTH, CREATE = 0x40, EXCLUSIVE = 0x80, TRUNCATE = 0x200, APPEND = 0x400 };

static int shown(int number, int first, int second, int third) {
  int result = system_call(number, first, second, third);
  print_number(result);
  return result;
}

/* Descriptors are not shown, since the host may leave some of its own open. */
static int open_notes(int flags) { return system_call(OPEN, (int)"notes", flags, 0644); }

int main(int count, char **arguments) {
  static char text[64];
  print_number(open_notes(READ_ONLY));
  print_number(open_notes(BOTH | TRUNCATE));
  int file = open_notes(WRITE_ONLY | CREATE | EXCLUSIVE);
  shown(WRITE, file, (int)"0123456789", 10);
  shown(READ, file, (int)text, 1);
  shown(LSEEK, file, -4, 1);
  shown(WRITE, file, (int)"ab", 2);
  shown(LSEEK, file, -11, 2);
  shown(LSEEK, file, 0, 9);
  shown(WRITE, file, 0, 1);
  shown(CLOSE, file, 0, 0);
  shown(CLOSE, file, 0, 0);
  print_number(open_notes(BOTH | CREATE | EXCLUSIVE));
  print_number(open_notes(BOTH | CREATE | APPEND) == file);
  shown(WRITE, file, (int)"end", 3);
  shown(LSEEK, file, 2, 0);
  shown(READ, file, (int)"constant", 2);
  shown(READ, file, (int)text, 63);
  shown(READ, file, (int)text, 63);
  print(text);
  shown(LSEEK, system_call(CREAT, (int)"notes", 0644, 0), 0, 2);
  shown(WRITE, open_notes(READ_ONLY), (int)text, 1);
  shown(LSEEK, 0, 0, 0);
  shown(OPEN, 0, 0, 0);
  return 300;
}
