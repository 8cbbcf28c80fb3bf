/* Arithmetic on 64 bits: a generator, powers modulo a prime, the 3n + 1 walk, and a long factorial. */
#include <stdint.h>
#include <stdio.h>

static uint64_t state = 88172645463325252u;

static uint64_t next(void) {
  state ^= state << 13;
  state ^= state >> 7;
  state ^= state << 17;
  return state * 2685821657736338717u;
}

static uint32_t power(uint64_t base, uint32_t exponent, uint32_t modulus) {
  uint64_t result = 1;
  for (; exponent; exponent >>= 1, base = base * base % modulus)
    if (exponent & 1) result = result * base % modulus;
  return result;
}

int main(void) {
  static uint32_t digits[8000] = {1};
  uint64_t sum = 0;
  for (int i = 0; i < 10000000; i++) sum += next() >> (i & 63);
  for (int i = 0; i < 100000; i++) sum += power(i + 2, next(), 1000000007);
  for (uint32_t i = 1; i < 200000; i++)
    for (uint64_t n = i; n != 1; sum++) n = n & 1 ? 3 * n + 1 : n / 2;
  int length = 1;
  for (uint32_t factor = 2; factor <= 12000; factor++) {
    uint64_t carry = 0;
    for (int i = 0; i < length; i++, carry >>= 32) digits[i] = carry += (uint64_t)digits[i] * factor;
    if (carry) digits[length++] = carry;
  }
  printf("%llu %u\n", (unsigned long long)sum, digits[length / 2]);
  return 0;
}
