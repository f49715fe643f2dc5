#include "../twin.h"
enum { EMPTY = 0, EDGE = 3, DEPTH = 3 };
static i64 board[100], weight[100], delta[8] = {-11, -10, -9, -1, 1, 9, 10, 11}, nodes, total, seed = 7;
static i64 flips(i64 *b, i64 sq, i64 d, i64 side) {
  i64 p = sq + d, n = 0;
  while (b[p] == 3 - side) n++, p += d;
  return b[p] == side ? n : 0;
}
static int is_legal(i64 *b, i64 sq, i64 side) {
  if (b[sq] != EMPTY) return 0;
  for (int k = 0; k < 8; k++)
    if (flips(b, sq, delta[k], side)) return 1;
  return 0;
}
static i64 list_moves(i64 *b, i64 side, i64 *moves) {
  i64 n = 0;
  for (i64 sq = 11; sq <= 88; sq++)
    if (is_legal(b, sq, side)) moves[n++] = sq;
  return n;
}
static void make_move(i64 *b, i64 sq, i64 side) {
  for (int k = 0; k < 8; k++)
    for (i64 j = 1, n = flips(b, sq, delta[k], side); j <= n; j++) b[sq + j * delta[k]] = side;
  b[sq] = side;
}
static i64 score(i64 *b, i64 side) {
  i64 s = 0;
  for (int sq = 11; sq <= 88; sq++)
    if (b[sq] == side) s += weight[sq];
    else if (b[sq] == 3 - side) s -= weight[sq];
  return s;
}
static i64 search(i64 *b, i64 side, i64 ply, i64 alpha, i64 beta, i64 *best) {
  nodes++;
  if (!ply) return score(b, side);
  i64 work[100], moves[41], reply, n = list_moves(b, side, moves);
  if (!n) return -search(b, 3 - side, ply - 1, -beta, -alpha, &reply);
  for (i64 i = 0; i < n; i++) {
    memcpy(work, b, sizeof work);
    make_move(work, moves[i], side);
    i64 v = -search(work, 3 - side, ply - 1, -beta, -alpha, &reply);
    if (v > alpha) alpha = v, *best = moves[i];
    if (alpha >= beta) break;
  }
  return alpha;
}
int main(int argc, char **argv) {
  static const int corner[] = {120, -20, 20, 5, -20, -40, -5, -5, 20, -5, 15, 3, 5, -5, 3, 3};
  for (int y = 1, k = 0; y <= 4; y++)
    for (int x = 1; x <= 4; x++)
      weight[y * 10 + x] = weight[y * 10 + 9 - x] = weight[(9 - y) * 10 + x] = weight[(9 - y) * 10 + 9 - x] = corner[k++];
  for (i64 r = reps(argc, argv); r > 0; r--) {
    for (int i = 0; i < 100; i++) board[i] = i > 10 && i < 89 && i % 10 > 0 && i % 10 < 9 ? EMPTY : EDGE;
    board[44] = board[55] = 2, board[45] = board[54] = 1;
    i64 moves[41], side = 1, sq = 0;
    for (int turn = 1; turn <= 14; turn++, side = 3 - side) {
      i64 n = list_moves(board, side, moves);
      if (!n) continue;
      if (turn <= 10) seed = (seed * 75 + 74) % 65537, sq = moves[seed % n];
      else total += search(board, side, DEPTH, -9999, 9999, &sq), total += sq;
      make_move(board, sq, side);
    }
  }
  printf("%lld\n", total + nodes);
}
