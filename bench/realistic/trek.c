#include "../twin.h"
static const int course[10][2] = {{0}, {0, 1}, {-1, 1}, {-1, 0}, {-1, -1}, {0, -1}, {1, -1}, {1, 0}, {1, 1}, {0, 1}};
static struct { int row, column; double energy; } k[4];
static int g[9][9], k3, q1, q2, s1 = 4, s2 = 4;
static double d[9], seed = 12345, total, e;
static char q[192];
static double rnd(void) {
  seed *= 16807, seed -= floor(seed / 2147483647) * 2147483647;
  return seed / 2147483647;
}
static int rnd8(void) { return rnd() * 7.98 + 1.01; }
static char *sector(int row, int column) { return q + (row - 1) * 24 + (column - 1) * 3; }
static void put(int row, int column, const char *what) { memcpy(sector(row, column), what, 3); }
static int has(int row, int column, const char *what) { return !memcmp(sector(row, column), what, 3); }
static void place(const char *what, int *row, int *column) {
  do *row = rnd8(), *column = rnd8(); while (!has(*row, *column, "   "));
  put(*row, *column, what);
}
static double distance(int i) { return sqrt(pow(k[i].row - s1, 2) + pow(k[i].column - s2, 2)); }
static void destroy(int i) { k[i].energy = 0, k3--, g[q1][q2] -= 100, total += 1000, put(k[i].row, k[i].column, "   "); }
static void enemy(void) {
  for (int i = 1; i <= 3; i++)
    if (k[i].energy > 0) {
      double h = floor(k[i].energy / distance(i) * (2 + rnd()));
      e -= h;
      if (h >= 80) d[rnd8()] -= 1;
    }
}
static void enter(void) {
  memset(q, ' ', 192);
  k3 = g[q1][q2] / 100;
  put(s1, s2, "<E>");
  for (int i = 1; i <= 3; i++) k[i].energy = 0;
  for (int i = 1; i <= k3; i++) place("+K+", &k[i].row, &k[i].column), k[i].energy = 200 * (.5 + rnd());
  for (int i = g[q1][q2] - 100 * k3, row, column; i > 0; i--) place(" * ", &row, &column);
}
static void warp(void) {
  int c = rnd8();
  q1 += course[c][0], q2 += course[c][1];
  q1 = q1 < 1 ? 8 : q1 > 8 ? 1 : q1, q2 = q2 < 1 ? 8 : q2 > 8 ? 1 : q2;
  e -= 18;
  for (int i = 1; i <= 8; i++)
    if (d[i] < 0) d[i] += .5;
  enter();
}
static void short_scan(void) {
  for (int i = 1; i <= 8; i++)
    for (int j = 1; j <= 8; j++)
      if (!has(i, j, "   ")) total += has(i, j, "+K+") ? i * j : 1;
}
static void phasers(void) {
  if (!k3) return;
  double each = 150 / k3;
  e -= 150;
  for (int i = 1; i <= 3; i++)
    if (k[i].energy > 0) {
      double h = floor(each / distance(i) * (rnd() + 2));
      k[i].energy -= h, total += h;
      if (k[i].energy <= 0) destroy(i);
    }
  enemy();
}
static void torpedo(void) {
  double c1 = 1 + rnd() * 8, x = s1, y = s2;
  int c = c1;
  double dx = course[c][0] + (course[c + 1][0] - course[c][0]) * (c1 - c);
  double dy = course[c][1] + (course[c + 1][1] - course[c][1]) * (c1 - c);
  for (e -= 2;;) {
    x += dx, y += dy;
    int row = floor(x + .5), column = floor(y + .5);
    if (row < 1 || row > 8 || column < 1 || column > 8) break;
    if (has(row, column, "   ")) continue;
    if (has(row, column, "+K+"))
      for (int i = 1; i <= 3; i++)
        if (k[i].energy > 0 && k[i].row == row && k[i].column == column) destroy(i);
    break;
  }
  enemy();
}
static void long_scan(void) {
  char text[16];
  for (int i = q1 - 1; i <= q1 + 1; i++)
    for (int j = q2 - 1; j <= q2 + 1; j++)
      if (i >= 1 && i <= 8 && j >= 1 && j <= 8) total += text[sprintf(text, "%d", g[i][j] + 1000) - 3];
}
int main(int argc, char **argv) {
  for (i64 n = reps(argc, argv); n > 0; n--) {
    for (int i = 1; i <= 8; i++) {
      d[i] = 0;
      for (int j = 1; j <= 8; j++) {
        double r = rnd();
        g[i][j] = (r > .93 ? 300 : r > .8 ? 200 : r > .6 ? 100 : 0) + rnd8();
      }
    }
    e = 3000, q1 = q2 = 4;
    enter();
    for (int t = 1; t <= 300; t++) {
      if (e < 200) e = 3000, total += 7;
      switch ((int)(rnd() * 5)) {
      case 0: warp(); break;
      case 1: short_scan(); break;
      case 2: phasers(); break;
      case 3: torpedo(); break;
      default: long_scan();
      }
    }
    for (int i = 1; i <= 8; i++) total -= d[i] * 2;
    total += e, total -= floor(total / 999983) * 999983;
  }
  printf("%.0f\n", total);
}
