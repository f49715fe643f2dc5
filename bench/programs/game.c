#include "../twin.h"
static double x[41], y[41], dx[41], dy[41], wall[33][25];
static i64 seed = 5;
static int roll(int sides) { return (seed = (seed * 75 + 74) % 65537) % sides; }
static void spawn(int n) {
  x[n] = 1 + roll(31), y[n] = 1 + roll(23), dx[n] = (roll(7) - 3) / 4.0, dy[n] = (roll(7) - 3) / 4.0;
}
int main(int argc, char **argv) {
  i64 frames = reps(argc, argv) * 20, score = 0;
  int px = 3, py = 3;
  for (int i = 0; i <= 32; i++)
    for (int j = 0; j <= 24; j++) wall[i][j] = !i || !j || i == 32 || j == 24 || (i * 7 + j * 13) % 17 == 0;
  for (int i = 1; i <= 40; i++) spawn(i);
  for (i64 frame = 0; frame < frames; frame++) {
    int way = roll(4), nx = px + (way == 1) - (way == 0), ny = py + (way == 3) - (way == 2);
    if (!wall[nx][ny]) px = nx, py = ny;
    for (int n = 1; n <= 40; n++) {
      if (wall[(int)(x[n] + dx[n])][(int)y[n]]) dx[n] = -dx[n]; else x[n] += dx[n];
      if (wall[(int)x[n]][(int)(y[n] + dy[n])]) dy[n] = -dy[n]; else y[n] += dy[n];
      if (fabs(x[n] - px) < 1 && fabs(y[n] - py) < 1) score += n, spawn(n);
    }
  }
  printf("%lld\n", score + frames);
}
