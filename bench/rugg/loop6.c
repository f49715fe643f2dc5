#include "keep.h"
static void nothing(void) {}
int main(int argc, char **argv) {
  double k, a = 0, total = 0;
  for (i64 r = reps(argc, argv); r > 0; r--) {
    k = 0;
    do {
      k++;
      KEEP(k);
      a = k / 2 * 3 + 4 - 5;
      KEEP(a);
      nothing();
      for (int l = 1; l <= 5; l++) COUNT(l);
    } while (k < 1000);
    total += k + a;
  }
  printf("%.0f\n", total);
}
