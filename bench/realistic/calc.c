#include "../twin.h"
#include <ctype.h>
static const char *script[] = {
    "width = (seed * 37 + 11) % 640 ; height = (seed * 91 + 5) % 480",
    "area = width * height ; border = 2 * (width + height)",
    "cost = area / 100 * 35 + border * 12 + max(width, height)",
    "tax_rate = 15 + seed % 7 ; tax = cost * tax_rate / 100",
    "discount = min(cost / 10, 500) + abs(width - height) % 13",
    "result = (cost + tax + 1000 - discount) % 9973"};
static char src[256], tok[256], vname[21][17];
static const char *kind;
static i64 at, nvars, vvalue[21];
#define IS(a, b) (strcmp(a, b) == 0)
static i64 sum(void);
static i64 slot(const char *name) {
  for (i64 i = 0; i < nvars; i++)
    if (IS(vname[i], name)) return i;
  strcpy(vname[nvars], name), vvalue[nvars] = 0;
  return nvars++;
}
static void take_while(const char *allowed) {
  int n = 0;
  while (src[at] && strchr(allowed, src[at])) tok[n++] = src[at++];
  tok[n] = 0;
}
static void next_token(void) {
  while (src[at] == ' ') at++;
  char c = src[at];
  if (!c) kind = "end", tok[0] = 0;
  else if (c >= '0' && c <= '9') kind = "number", take_while("0123456789");
  else if (c >= 'A' && c <= 'Z') kind = "name", take_while("ABCDEFGHIJKLMNOPQRSTUVWXYZ_");
  else kind = "symbol", tok[0] = c, tok[1] = 0, at++;
}
static void expect(const char *want) {
  if (!IS(tok, want)) printf("Expected %s\n", want), exit(1);
  next_token();
}
static i64 factor(void) {
  char word[256];
  i64 a, b = 0;
  strcpy(word, tok);
  if (IS(kind, "number")) return next_token(), atoll(word);
  if (!IS(kind, "name")) return expect("("), a = sum(), expect(")"), a;
  next_token();
  if (!IS(tok, "(")) return vvalue[slot(word)];
  next_token();
  a = sum();
  if (IS(tok, ",")) next_token(), b = sum();
  expect(")");
  if (IS(word, "ABS")) return llabs(a);
  if (IS(word, "MAX")) return a > b ? a : b;
  if (IS(word, "MIN")) return a < b ? a : b;
  exit(1);
}
static i64 product(void) {
  i64 p = factor();
  while (IS(tok, "*") || IS(tok, "/") || IS(tok, "%")) {
    char op = tok[0];
    next_token();
    i64 v = factor();
    p = op == '*' ? p * v : op == '/' ? p / v : p % v;
  }
  return p;
}
static i64 sum(void) {
  i64 s = product();
  while (IS(tok, "+") || IS(tok, "-")) {
    char op = tok[0];
    next_token();
    s = op == '+' ? s + product() : s - product();
  }
  return s;
}
static void run_line(const char *text, size_t n) {
  char target[256];
  for (size_t i = 0; i < n; i++) src[i] = toupper(text[i]);
  src[n] = 0, at = 0;
  next_token(), strcpy(target, tok), next_token(), expect("=");
  i64 v = sum();
  vvalue[slot(target)] = v;
}
int main(int argc, char **argv) {
  i64 total = 0, n = reps(argc, argv);
  char first[64];
  for (i64 r = 1; r <= n; r++)
    for (int k = 1; k <= 10; k++) {
      nvars = 0;
      run_line(first, sprintf(first, "seed = %lld", r * 10 + k));
      for (int i = 0; i < 6; i++)
        for (const char *p = script[i]; *p; p += *p == ';') {
          size_t length = strcspn(p, ";");
          run_line(p, length), p += length;
        }
      total = (total * 3 + vvalue[slot("RESULT")]) % 1000003;
    }
  printf("%lld\n", total);
}
