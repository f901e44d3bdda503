/* xoshiro256++ (Blackman and Vigna, 2021), in four lanes. Compilers leave a plain loop scalar. */
#include <stdint.h>

typedef uint64_t lanes __attribute__((vector_size(32), aligned(2), may_alias));

static inline void xoshiro_fill(void *state, void *out, int rounds) {
    lanes *s = state, *words = out, a = s[0], b = s[1], c = s[2], d = s[3];
    for (int i = 0; i < rounds; i++) {
        lanes total = a + d, shifted = b << 17;
        words[i] = ((total << 23) | (total >> 41)) + a;
        c ^= a;
        d ^= b;
        b ^= c;
        a ^= d;
        c ^= shifted;
        d = (d << 45) | (d >> 19);
    }
    s[0] = a, s[1] = b, s[2] = c, s[3] = d;
}
