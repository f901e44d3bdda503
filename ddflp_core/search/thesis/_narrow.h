/* The inner product of a swap on 16-bit weights and 8-bit distances:
 *
 *     sum over j of (a[j] - b[j]) * (to[at[j]] - from[at[j]])
 *
 * Rows are padded with zero weights to `blocks` groups of 16. Weights are at most 32767,
 * distances at most 127 and rows at most 128 long, so 32 bits hold the sum, and both versions
 * return the same integer.
 */
#include <stdint.h>

#define NARROW_INLINE static inline __attribute__((always_inline))

#ifdef __AVX2__
#include <immintrin.h>

/* A byte shuffle looks up 16 entries at a time and gives 0 for a negative index. With each block
 * stored as its difference from the one before, the lookups add up to the entry wanted. */
NARROW_INLINE void encode_row(int8_t *row, int blocks) {
    for (int j = 16 * blocks - 1; j >= 16; j--) row[j] -= row[j - 16];
}

#define LOAD(p) _mm256_loadu_si256((const __m256i *)(p))
#define TABLE(p) _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)(p)))

NARROW_INLINE int32_t narrow_product(const int16_t *a, const int16_t *b, const int8_t *to,
                                     const int8_t *from, const int8_t *at, int blocks) {
    __m256i sum = _mm256_setzero_si256();
    for (int j = 0; j < 16 * blocks; j += 32) {
        __m256i index = LOAD(at + j), change = _mm256_setzero_si256();
        for (int k = 0; k < 16 * blocks; k += 16) {
            __m256i table = _mm256_sub_epi8(TABLE(to + k), TABLE(from + k));
            change = _mm256_add_epi8(change, _mm256_shuffle_epi8(table, index));
            index = _mm256_sub_epi8(index, _mm256_set1_epi8(16));
        }
        __m256i wide = _mm256_cvtepi8_epi16(_mm256_castsi256_si128(change));
        __m256i weight = _mm256_sub_epi16(LOAD(a + j), LOAD(b + j));
        sum = _mm256_add_epi32(sum, _mm256_madd_epi16(weight, wide));
        if (j + 16 < 16 * blocks) {
            wide = _mm256_cvtepi8_epi16(_mm256_extracti128_si256(change, 1));
            weight = _mm256_sub_epi16(LOAD(a + j + 16), LOAD(b + j + 16));
            sum = _mm256_add_epi32(sum, _mm256_madd_epi16(weight, wide));
        }
    }
    __m128i half = _mm_add_epi32(_mm256_castsi256_si128(sum), _mm256_extracti128_si256(sum, 1));
    half = _mm_add_epi32(half, _mm_shuffle_epi32(half, 0x4E));
    return _mm_cvtsi128_si32(_mm_add_epi32(half, _mm_shuffle_epi32(half, 0xB1)));
}

/* row += factor * values. Both fit 16 bits, and the factor's upper half is 0. */
NARROW_INLINE void add_multiple(int32_t *row, int16_t factor, const int32_t *values, int blocks) {
    __m256i times = _mm256_set1_epi32((uint16_t)factor);
    for (int j = 0; j < 16 * blocks; j += 8) {
        __m256i sum = _mm256_add_epi32(LOAD(row + j), _mm256_madd_epi16(times, LOAD(values + j)));
        _mm256_storeu_si256((__m256i *)(row + j), sum);
    }
}

#else

NARROW_INLINE void add_multiple(int32_t *row, int16_t factor, const int32_t *values, int blocks) {
    for (int j = 0; j < 16 * blocks; j++) row[j] += factor * values[j];
}

NARROW_INLINE void encode_row(int8_t *row, int blocks) {}

NARROW_INLINE int32_t narrow_product(const int16_t *a, const int16_t *b, const int8_t *to,
                                     const int8_t *from, const int8_t *at, int blocks) {
    int32_t sum = 0;
    for (int j = 0; j < 16 * blocks; j++) sum += (a[j] - b[j]) * (to[at[j]] - from[at[j]]);
    return sum;
}

#endif
