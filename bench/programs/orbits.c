#include "../twin.h"
#define TURN (2 * M_PI)
static double axis[9], ecc[9], tilt[9], node[9], phase[9];
static double wrapped(double angle) { return angle - TURN * floor(angle / TURN); }
static double eccentric(double m, double e) {
  double x = m, change;
  do x -= change = (x - e * sin(x) - m) / (1 - e * cos(x));
  while (fabs(change) >= 1e-6);
  return x;
}
static void turn2(double *x, double *y, double angle) {
  double c = cos(angle), s = sin(angle), old = *x;
  *x = c * old - s * *y, *y = s * old + c * *y;
}
static void position(int b, double t, double *p) {
  double a = axis[b], e = eccentric(wrapped(phase[b] + TURN * t / (365.25 * a * sqrt(a))), ecc[b]);
  p[0] = a * (cos(e) - ecc[b]), p[1] = a * sqrt(1 - ecc[b] * ecc[b]) * sin(e), p[2] = 0;
  turn2(p + 1, p + 2, tilt[b]), turn2(p, p + 1, node[b]);
}
static void difference(double *u, double *v, double *w) { for (int i = 0; i < 3; i++) w[i] = u[i] - v[i]; }
static double magnitude(double *v) { return sqrt(v[0] * v[0] + v[1] * v[1] + v[2] * v[2]); }
int main(int argc, char **argv) {
  double total = 0, home[3], there[3], sight[3];
  for (int b = 1; b <= 8; b++)
    axis[b] = 0.4 * pow(1.6, b - 1), ecc[b] = 0.02 * b, tilt[b] = 0.015 * b, node[b] = 0.7 * b, phase[b] = 1.3 * b;
  for (i64 r = 1, n = reps(argc, argv); r <= n; r++)
    for (int day = 0; day < 20; day++) {
      double nearest = 1000, t = r % 50 * 20 + day;
      for (int b = 1; b <= 8; b++) {
        if (b == 3) continue;
        position(3, t, home), position(b, t, there), difference(there, home, sight);
        position(b, t - magnitude(sight) / 173, there), difference(there, home, sight);
        turn2(sight + 1, sight + 2, 0.409);
        double range = magnitude(sight), ra = wrapped(atan2(sight[1], sight[0])), dec = asin(sight[2] / range);
        if (range < nearest) nearest = range;
        total += floor(ra / TURN * 24) + floor((dec + M_PI / 2) * 10);
      }
      total += floor(nearest * 10);
    }
  printf("%.0f\n", total);
}
