/* C has no EVAL, so this parses the formula's text at every point, as the board does. */
#include "../twin.h"
enum { COLS = 160, ROWS = 100 };
static double x, a, ys[COLS + 1], ymin, ymax;
static i64 valid[COLS + 1], canvas[COLS + 1][ROWS + 1], inked, gaps, failed;
static const char *p;
static double sum(void);
static double factor(void) {
  double v = 0;
  if (*p == '(') return p++, v = sum(), p++, v;
  if (*p >= '0' && *p <= '9') {
    while (*p >= '0' && *p <= '9') v = v * 10 + (*p++ - '0');
    return v;
  }
  const char *name = p;
  while (*p >= 'a' && *p <= 'z') p++;
  if (p - name == 1) return *name == 'x' ? x : a;
  v = factor();
  if (!strncmp(name, "sin", 3)) return sin(v);
  if (!strncmp(name, "cos", 3)) return cos(v);
  if (!strncmp(name, "exp", 3)) return exp(v);
  if (!strncmp(name, "abs", 3)) return fabs(v);
  if (!strncmp(name, "sqr", 3)) return v < 0 ? failed = 1 : sqrt(v);
  return v <= 0 ? failed = 1 : log(v);
}
static double product(void) {
  double v = factor();
  while (*p == '*' || *p == '/') v = *p++ == '*' ? v * factor() : v / factor();
  return v;
}
static double sum(void) {
  double v = product();
  while (*p == '+' || *p == '-') v = *p++ == '+' ? v + product() : v - product();
  return v;
}
static void dot(i64 c, i64 row, i64 ink) { if (canvas[c][row] != ink) canvas[c][row] = ink, inked++; }
static void pen_dot(i64 c, i64 row, i64 last, i64 ink) { dot(c, row, ink); }
static void pen_line(i64 c, i64 row, i64 last, i64 ink) {
  for (i64 k = row < last ? row : last; k <= (row > last ? row : last); k++) dot(c, k, ink);
}
static void pen_bar(i64 c, i64 row, i64 last, i64 ink) { for (i64 k = 0; k <= row; k += 4) dot(c, k, ink); }
struct { const char *formula; void (*pen)(i64, i64, i64, i64); } plots[] = {
    {"sin(x)*a+x/3", pen_line},     {"sqr(a*4-x*x)", pen_dot},   {"x*x*x/20-a*x+1", pen_line},
    {"log(x+a)*cos(x*2)", pen_dot}, {"exp(0-x*x/a)*5", pen_bar}, {"abs(x-a)/(x*x+1)", pen_line}};
int main(int argc, char **argv) {
  i64 total = 0;
  for (i64 r = 1, n = reps(argc, argv); r <= n; r++) {
    a = 2 + r % 16 / 8.0;
    for (int f = 0; f < 6; f++) {
      for (int c = 0; c <= COLS; c++) {
        x = -5.03 + (5 - -5.03) * c / COLS;
        p = plots[f].formula, failed = 0, ys[c] = sum();
        valid[c] = !failed, gaps += failed;
      }
      ymin = 1e30, ymax = -1e30;
      for (int c = 0; c <= COLS; c++)
        if (valid[c]) ymin = ys[c] < ymin ? ys[c] : ymin, ymax = ys[c] > ymax ? ys[c] : ymax;
      for (i64 c = 0, last = -1; c <= COLS; c++) {
        if (!valid[c]) { last = -1; continue; }
        i64 row = floor((ys[c] - ymin) / (ymax - ymin) * (ROWS - 1) + 0.5);
        plots[f].pen(c, row, last < 0 ? row : last, f + 1);
        last = row;
      }
    }
    total = (total + inked + gaps * 7 + canvas[r % COLS][ROWS / 2]) % 1000003;
  }
  printf("%lld\n", total);
}
