/* Adds an outer product to a table. Element by element, so vector width changes no result. */
#include <stddef.h>

typedef float eight __attribute__((vector_size(32), aligned(4), may_alias));

/* Rows are `width` floats long, a multiple of eight. `listed` is room for `rows` indices. */
static inline void add_outer(float *table, const float *factors, const float *values,
                             ptrdiff_t rows, ptrdiff_t width, int *listed)
{
    ptrdiff_t count = 0, column = 0;
    for (ptrdiff_t row = 0; row < rows; row++) {
        listed[count] = row;
        count += factors[row] != 0;
    }
    for (; column + 32 <= width; column += 32) {
        const eight *in = (const eight *)(values + column);
        eight a = in[0], b = in[1], c = in[2], d = in[3];
        for (ptrdiff_t i = 0; i < count; i++) {
            float factor = factors[listed[i]];
            eight *out = (eight *)(table + listed[i] * width + column);
            out[0] += factor * a;
            out[1] += factor * b;
            out[2] += factor * c;
            out[3] += factor * d;
        }
    }
    for (; column < width; column += 8) {
        eight a = *(const eight *)(values + column);
        for (ptrdiff_t i = 0; i < count; i++)
            *(eight *)(table + listed[i] * width + column) += factors[listed[i]] * a;
    }
}
