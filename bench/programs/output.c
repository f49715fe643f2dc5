#include "../twin.h"
int main(int argc, char **argv) {
  i64 total = 0, n = reps(argc, argv) * 100;
  char line[256];
  FILE *file = fopen("output.tmp", "w");
  for (i64 i = 1; i <= n; i++) fprintf(file, "item %lld, %lld\r\n", i, i % 97);
  fclose(file);
  file = fopen("output.tmp", "r");
  while (fgets(line, sizeof line, file)) total += strlen(line) - 2;
  fclose(file), remove("output.tmp");
  printf("%lld\n", total);
  for (i64 i = 1; i <= n; i++) printf(" %-10lld %.10g\n", i, i % 1000 / 8.0);
}
