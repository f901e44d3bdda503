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

/* A way by which a duplicate leaves. */
typedef struct {
    const float *from_start, *from_end; /* the distances from the ends of its stretch to all others */
    float to_start, to_end, stretch, along, stub;
} Exit;

/* Along the aisles, by the best of its exits and of the other's two ways. `joins` has the rows of
 * stretch, along and stub for the first of those, and then for the second. */
static inline float driveway_travel(const float *weight, const float *joins, ptrdiff_t stride,
                                    const Exit *exits, int ways, ptrdiff_t count) {
    floats sum = {0};
    for (ptrdiff_t j = 0; j < count; j += 8) {
        floats best = {0};
        for (int k = 0; k < ways; k++) {
            const Exit *e = exits + k;
            floats one = AT(e->from_start) + e->to_start, other = AT(e->from_end) + e->to_end;
            floats way = LESSER(one, other);
            for (const float *row = joins; row < joins + 6 * stride; row += 3 * stride) {
                floats direct = SIZE(AT(row + stride) - e->along) + AT(row + 2 * stride);
                way = PICK((AT(row) == e->stretch) & (direct < way), direct, way);
            }
            way += e->stub;
            best = k ? LESSER(best, way) : way;
        }
        sum += AT(weight) * best;
    }
    return TOTAL(sum);
}

/* What the overlap of one rectangle with all others is measured by. */
typedef struct {
    ptrdiff_t stride;
    float first, last; /* the rectangles from the one to the other are left out */
    float tolerance, side;
} Measure;

/* Grows with how far the box would have to be pushed to keep its gap from each other one.
 * With `waived`, that much of the gap is not needed from those that have a 1 in `stays`. */
static inline float overlap(const Measure *m, const float *edges, ptrdiff_t count, const float *box,
                            const float *gaps, const float *waived, const float *stays) {
    floats sum = {0}, none = {0}, index = {0, 1, 2, 3, 4, 5, 6, 7};
    for (ptrdiff_t j = 0; j < count; j += 8, index += 8) {
        floats a = box[2] - AT(edges), b = box[3] - AT(edges + m->stride);
        floats c = AT(edges + 2 * m->stride) - box[0], d = AT(edges + 3 * m->stride) - box[1];
        floats gap = AT(gaps);
        if (waived) gap -= AT(waived) * AT(stays);
        floats across = LESSER(a, c), down = LESSER(b, d), push = LESSER(across, down) + gap;
        floats measure = push * (m->side + push) + 0.05f * m->side * m->side;
        masks counts = (push > m->tolerance) & ((index < m->first) | (index > m->last));
        sum += PICK(counts, measure, none);
    }
    return TOTAL(sum);
}

/* The nearest of the first `count` rectangles that a box would run into along an axis, or -1.
 * `centres` are along that axis, and the edges across it. */
static inline int next_ahead(const float *centres, const float *lows, const float *highs,
                             const float *gaps, ptrdiff_t count, float centre, float low, float high,
                             float sign, float tolerance) {
    floats none = {0}, least = none + INFINITY, found = none - 1, index = {0, 1, 2, 3, 4, 5, 6, 7};
    for (ptrdiff_t j = 0; j < count; j += 8, index += 8) {
        floats ahead = (AT(centres) - centre) * sign, one = high - AT(lows), other = AT(highs) - low;
        masks nearer = (ahead > 0) & (ahead < least) & (index < (float)count);
        nearer &= LESSER(one, other) + AT(gaps) > tolerance;
        least = PICK(nearer, ahead, least);
        found = PICK(nearer, index, found);
    }
    int best = 0;
    for (int lane = 1; lane < 8; lane++) best = least[lane] < least[best] ? lane : best;
    return (int)found[best];
}
