/* What the test programs have in place of a C library. */
enum { EXIT = 1, READ = 3, WRITE = 4, OPEN = 5, CLOSE = 6, CREAT = 8, LSEEK = 19, BRK = 45 };

static int system_call(int number, int first, int second, int third) {
  int result;
  __asm__ volatile("int $0x80" : "=a"(result) : "a"(number), "b"(first), "c"(second), "d"(third) : "memory");
  return result;
}

static void print(const char *text) {
  int length = 0;
  while (text[length]) length++;
  system_call(WRITE, 1, (int)text, length);
}

static void print_number(int value) {
  char digits[13], *at = digits + sizeof digits;
  unsigned magnitude = value < 0 ? -(unsigned)value : value;
  *--at = 0;
  *--at = ' ';
  do *--at = '0' + magnitude % 10;
  while (magnitude /= 10);
  if (value < 0) *--at = '-';
  print(at);
}

int main(int count, char **arguments);

__attribute__((used)) static void begin(int *stack) { system_call(EXIT, main(stack[0], (char **)(stack + 1)), 0, 0); }

__asm__(".text\n.globl _start\n_start: push %esp\ncall begin");
