#include "../twin.h"
typedef struct { double x, y; } Point;
static struct Ball { Point at, speed; i64 bounces; } ball[200];
static void fall(struct Ball *b) {
  b->speed.y -= 0.25, b->at.x += b->speed.x, b->at.y += b->speed.y;
  if (b->at.x < 0 || b->at.x > 200) b->speed.x = -b->speed.x, b->bounces++;
  if (b->at.y < 0) b->at.y = 0, b->speed.y = 5, b->bounces++;
}
int main(int argc, char **argv) {
  i64 total = 0;
  for (int i = 0; i < 200; i++) ball[i].at = (Point){i, 50 + i % 37}, ball[i].speed.x = (i % 9 - 4) / 2.0;
  for (i64 r = reps(argc, argv) * 10; r > 0; r--)
    for (int i = 0; i < 200; i++) fall(ball + i);
  for (int i = 0; i < 200; i++) total += ball[i].bounces;
  printf("%lld\n", total);
}
