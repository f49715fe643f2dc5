#include "../twin.h"
static const char *rom = "A200A5100A9002491D9D0002E8E030D0F38510A0008411A200BD0002DD010290"
                         "05F003205206E8E02FD0EEA511D0E48520A9028521A02FB1201865128512A513"
                         "69008513B1204A291F09408D01F08810E60048BD01029D0002689D0102E61160";
static unsigned char ram[65536], console[320];
static i64 ra, rx, ry, sp, pc, fc, fz, fn, halted, cycles, used;
static i64 rd(i64 ad) { return ram[ad & 0xFFFF]; }
static i64 rd16(i64 ad) { return rd(ad) + 256 * rd(ad + 1); }
static void wr(i64 ad, i64 v) { if (ad == 0xF001) console[used++] = v; else ram[ad & 0xFFFF] = v; }
static i64 fetch(void) { return rd(pc++); }
static i64 fetch16(void) { i64 v = rd16(pc); pc += 2; return v; }
static i64 nz(i64 v) { v &= 255; fz = v == 0; fn = v >> 7; return v; }
static void push(i64 v) { wr(256 + sp, v); sp = (sp - 1) & 255; }
static i64 pull(void) { sp = (sp + 1) & 255; return rd(256 + sp); }
static void branch(i64 taken) { i64 d = fetch(); if (d > 127) d -= 256; if (taken) pc += d, cycles++; }
static void compare(i64 reg, i64 v) { nz(reg - v); fc = reg >= v; }
static void adc(i64 v) { i64 t = ra + v + fc; fc = t >> 8; ra = nz(t); }
static void step(void) {
  i64 op = fetch(), ad;
  cycles += 2;
  switch (op) {
  case 0x00: halted = 1; break;
  case 0x09: ra = nz(ra | fetch()); break;
  case 0x0A: fc = ra >> 7; ra = nz(ra << 1); break;
  case 0x10: branch(!fn); break;
  case 0x18: fc = 0; break;
  case 0x20: ad = fetch16(); push(pc >> 8); push(pc & 255); pc = ad; cycles += 4; break;
  case 0x29: ra = nz(ra & fetch()); break;
  case 0x30: branch(fn); break;
  case 0x38: fc = 1; break;
  case 0x48: push(ra); break;
  case 0x49: ra = nz(ra ^ fetch()); break;
  case 0x4A: fc = ra & 1; ra = nz(ra >> 1); break;
  case 0x4C: pc = fetch16(); break;
  case 0x60: ad = pull(); pc = ad + 256 * pull(); cycles += 4; break;
  case 0x65: adc(rd(fetch())); break;
  case 0x68: ra = nz(pull()); break;
  case 0x69: adc(fetch()); break;
  case 0x84: wr(fetch(), ry); break;
  case 0x85: wr(fetch(), ra); break;
  case 0x88: ry = nz(ry - 1); break;
  case 0x8A: ra = nz(rx); break;
  case 0x8D: wr(fetch16(), ra); break;
  case 0x90: branch(!fc); break;
  case 0x9D: wr(fetch16() + rx, ra); cycles += 3; break;
  case 0xA0: ry = nz(fetch()); break;
  case 0xA2: rx = nz(fetch()); break;
  case 0xA5: ra = nz(rd(fetch())); break;
  case 0xA9: ra = nz(fetch()); break;
  case 0xAA: rx = nz(ra); break;
  case 0xB0: branch(fc); break;
  case 0xB1: ra = nz(rd(rd16(fetch()) + ry)); cycles += 3; break;
  case 0xBD: ra = nz(rd(fetch16() + rx)); cycles += 2; break;
  case 0xC9: compare(ra, fetch()); break;
  case 0xCA: rx = nz(rx - 1); break;
  case 0xD0: branch(!fz); break;
  case 0xDD: compare(ra, rd(fetch16() + rx)); cycles += 2; break;
  case 0xE0: compare(rx, fetch()); break;
  case 0xE6: ad = fetch(); wr(ad, nz(rd(ad) + 1)); break;
  case 0xE8: rx = nz(rx + 1); break;
  case 0xF0: branch(fz); break;
  default: printf("Bad opcode %02llX\n", op); exit(1);
  }
}
int main(int argc, char **argv) {
  i64 total = 0;
  for (unsigned k = 0, v; rom[2 * k]; k++) sscanf(rom + 2 * k, "%2x", &v), wr(0x600 + k, v);
  wr(0x10, 1);
  for (i64 r = reps(argc, argv); r > 0; r--) {
    pc = 0x600, sp = 255, halted = 0, used = 0;
    do step(); while (!halted);
    for (i64 i = 0; i < used; i++) total = (total * 31 + console[i]) % 1000003;
  }
  printf("%lld\n", total + cycles + rd16(0x12));
}
