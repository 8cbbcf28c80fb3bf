/* The x87, which translated code leaves to the interpreter: points of the Mandelbrot set. */
#include <stdio.h>

int main(void) {
  int total = 0;
  for (int row = -100; row < 100; row++) {
    for (int column = -200; column < 50; column++) {
      double x = 0, y = 0, a = column / 100.0, b = row / 100.0;
      for (int i = 0; i < 30 && x * x + y * y < 4; i++, total++) {
        double next = x * x - y * y + a;
        y = 2 * x * y + b;
        x = next;
      }
    }
  }
  printf("%d\n", total);
  return 0;
}
