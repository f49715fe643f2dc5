/* The loops of Rugg and Feldman compute nothing that is used, so a C compiler must be told to run them. */
#include "../twin.h"
#if defined(__x86_64__)
#define KEEP(value) __asm__ volatile("" : "+x"(value))
#else
#define KEEP(value) __asm__ volatile("" : "+w"(value))
#endif
#define COUNT(value) __asm__ volatile("" : "+r"(value))
