#include "keep.h"
int main(int argc, char **argv) {
  double k, a = 0, total = 0;
  for (i64 r = reps(argc, argv); r > 0; r--) {
    for (k = 1; k <= 1000; k++) KEEP(k);
    total += k + a;
  }
  printf("%.0f\n", total);
}
