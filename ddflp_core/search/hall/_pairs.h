/* One rectangle against all others, in eight lanes whatever the processor, so that sums agree.
 * Arrays are padded to a multiple of eight. */
#include <math.h>
#include <stddef.h>

typedef float floats __attribute__((vector_size(32), aligned(4), may_alias));
typedef int masks __attribute__((vector_size(32)));

#define AT(array) (*(const floats *)((array) + j))
#define PICK(mask, a, b) ((floats)(((mask) & (masks)(a)) | (~(mask) & (masks)(b))))
#define LESSER(a, b) PICK((a) < (b), a, b)
#define SIZE(a) ((floats)((masks)(a) & 0x7FFFFFFF))
#define TOTAL(v) (((v[0] + v[4]) + (v[2] + v[6])) + ((v[1] + v[5]) + (v[3] + v[7])))

static inline float straight_travel(const float *weight, const float *xs, const float *ys, float x,
                                    float y, ptrdiff_t count, int euclidean) {
    floats sum = {0};
    for (ptrdiff_t j = 0; j < count; j += 8) {
        floats across = AT(xs) - x, down = AT(ys) - y, distance = SIZE(across) + SIZE(down);
        if (euclidean) {
            distance = across * across + down * down;
            for (int lane = 0; lane < 8; lane++) distance[lane] = sqrtf(distance[lane]);
        }
        sum += AT(weight) * distance;
    }
    return TOTAL(sum);
}

/* Along the aisles: out by either end of its stretch, or directly to one on the same stretch. */
static inline float aisle_travel(const float *weight, const float *from_start, const float *from_end,
                                 const float *stretches, const float *alongs, const float *stubs,
                                 float to_start, float to_end, float stretch, float along,
                                 float stub, ptrdiff_t count) {
    floats sum = {0};
    for (ptrdiff_t j = 0; j < count; j += 8) {
        floats one = AT(from_start) + to_start, other = AT(from_end) + to_end;
        floats direct = SIZE(AT(alongs) - along) + AT(stubs);
        sum += AT(weight) * (PICK(AT(stretches) == stretch, direct, LESSER(one, other)) + stub);
    }
    return TOTAL(sum);
}

/* Grows with how far the rectangle would have to be pushed to clear each other one. */
static inline float overlap(const float *edges, ptrdiff_t stride, const float *box, float first,
                            float last, float tolerance, float side) {
    floats sum = {0}, none = {0}, index = {0, 1, 2, 3, 4, 5, 6, 7};
    for (ptrdiff_t j = 0; j < stride; j += 8, index += 8) {
        floats a = box[2] - AT(edges), b = box[3] - AT(edges + stride);
        floats c = AT(edges + 2 * stride) - box[0], d = AT(edges + 3 * stride) - box[1];
        floats across = LESSER(a, c), down = LESSER(b, d), push = LESSER(across, down);
        floats measure = push * (side + push) + 0.05f * side * side;
        sum += PICK((push > tolerance) & ((index < first) | (index > last)), measure, none);
    }
    return TOTAL(sum);
}
