/* Bytes: the C library's string functions, formatting, a search by hand, and a checksum from a table. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static char text[1 << 16], copy[1 << 16];
static unsigned table[256];

static unsigned checksum(const char *bytes) {
  unsigned sum = ~0u;
  while (*bytes) sum = table[(sum ^ *bytes++) & 255] ^ sum >> 8;
  return sum;
}

int main(void) {
  for (unsigned i = 0; i < 256; i++) {
    table[i] = i;
    for (int bit = 0; bit < 8; bit++) table[i] = table[i] >> 1 ^ (table[i] & 1 ? 0xedb88320 : 0);
  }
  unsigned total = 0;
  for (int round = 0; round < 150; round++) {
    char *end = text, word[32], best[32] = "";
    for (unsigned i = 0; i < 4000; i++) end += sprintf(end, "w%x_%u ", (i + round) * 2654435761u >> 16, i % 97);
    memcpy(copy, text, end + 1 - text);
    for (char *at = copy, *space; (space = strchr(at, ' ')); at = space + 1) {
      *space = 0;
      strcpy(word, at);
      total += strlen(word) + strtoul(word + 1, NULL, 16);
      if (strcmp(word, best) > 0) strcpy(best, word);
    }
    for (char *at = text; *at; at++) *at = *at >= 'a' && *at <= 'z' ? *at - 32 : *at;
    total += checksum(text) + checksum(best);
    memset(copy, 0, sizeof copy);
  }
  printf("%u\n", total);
  return 0;
}
