#include "../twin.h"
static const double emu = 398600.4415, req = 6378.1363, j2 = 0.00108263;
typedef struct { double mu, p[3]; } body;
body third[2] = {{4902.8, {300000, 220000, 90000}}, {132712440018, {-9.0e7, 1.1e8, 4.7e7}}};
static double vdot(const double *a, const double *b) {
  double c = 0;
  for (int i = 0; i < 3; i++) c += a[i] * b[i];
  return c;
}
static double vecmag(const double *a) { return sqrt(vdot(a, a)); }
static void perturb(const body *b, const double *r, double *acc) {
  double d[3], s[3];
  for (int i = 0; i < 3; i++) s[i] = b->p[i], d[i] = s[i] - r[i];
  double dmag = vecmag(d), smag = vecmag(s);
  for (int i = 0; i < 3; i++) acc[i] += b->mu * (d[i] / (dmag * dmag * dmag) - s[i] / (smag * smag * smag));
}
static void eqm(const double *x, double *xdot) {
  double r[3], acc[3];
  for (int i = 0; i < 3; i++) r[i] = x[i], xdot[i] = x[i + 3];
  double rmag = vecmag(r), d1 = -1.5 * j2 * req * req * emu / pow(rmag, 5);
  double d2 = 1.0 - 5.0 * pow(r[2], 2) / pow(rmag, 2);
  for (int i = 0; i < 3; i++) acc[i] = -emu * r[i] / pow(rmag, 3) + r[i] * d1 * d2;
  acc[2] += 2.0 * r[2] * d1;
  for (int i = 0; i < 2; i++) perturb(&third[i], r, acc);
  for (int i = 0; i < 3; i++) xdot[i + 3] = acc[i];
}
static void rk4(double h, double *x) {
  static const double a[4] = {0, .5, .5, 1}, b[4] = {1, 2, 2, 1};
  double xwrk[6], xdot[6] = {0}, f[6][4];
  for (int k = 0; k < 4; k++) {
    for (int i = 0; i < 6; i++) xwrk[i] = x[i] + h * a[k] * xdot[i];
    eqm(xwrk, xdot);
    for (int i = 0; i < 6; i++) f[i][k] = xdot[i];
  }
  for (int i = 0; i < 6; i++) {
    double s = 0;
    for (int k = 0; k < 4; k++) s += b[k] * f[i][k];
    x[i] += h * s / 6.0;
  }
}
static void elements(const double *x, double *a, double *e, double *ci) {
  const double *r = x, *v = x + 3;
  double hv[3] = {r[1] * v[2] - r[2] * v[1], r[2] * v[0] - r[0] * v[2], r[0] * v[1] - r[1] * v[0]};
  *a = 1.0 / (2.0 / vecmag(r) - vdot(v, v) / emu);
  *e = sqrt(fabs(1.0 - vdot(hv, hv) / (emu * *a)));
  *ci = hv[2] / vecmag(hv);
}
int main(int argc, char **argv) {
  double total = 0, sma, ecc, cosinc;
  for (i64 r = 1, n = reps(argc, argv); r <= n; r++) {
    double y[6] = {7000 + r % 50, 0, 100, 0, 6.5, 3.9};
    for (int step = 1; step <= 200; step++) {
      rk4(30, y);
      if (step % 10) continue;
      elements(y, &sma, &ecc, &cosinc);
      total += floor(sma) + floor(1e5 * ecc) + floor(1e4 * cosinc);
    }
  }
  printf("%.0f\n", total);
}
