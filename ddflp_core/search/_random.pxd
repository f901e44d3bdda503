# The kernels' random numbers: integer arithmetic only, so every processor draws the same.
from libc.math cimport log
from libc.stdint cimport uint16_t, uint64_t

cdef extern from "_xoshiro.h" nogil:
    void xoshiro_fill(void *state, void *out, int rounds)

cdef enum:
    QUANTILES = 1024  # of the exponential distribution, in a table
    LANES = 4  # generators that run side by side
    DRAWS = 1024  # of 16 bits each, made at once
    WORDS = 256  # of four draws each


cdef struct Random:
    uint64_t spare
    uint64_t state[4][LANES]
    uint16_t draws[DRAWS]
    float quantiles[QUANTILES]


cdef inline uint64_t next_spare(Random *r) noexcept nogil:
    """Returns 64 random bits, by SplitMix64 (Steele, Lea and Flood, 2014)."""
    r.spare += 0x9E3779B97F4A7C15ULL
    cdef uint64_t z = r.spare
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9ULL
    z = (z ^ (z >> 27)) * 0x94D049BB133111EBULL
    return z ^ (z >> 31)


cdef inline void refill(Random *r) noexcept nogil:
    """Makes a new batch of draws."""
    xoshiro_fill(r.state, r.draws, WORDS // LANES)


cdef inline void seed_random(Random *r, uint64_t seed) noexcept nogil:
    """Seeds both generators, and fills the table of quantiles."""
    cdef int i
    r.spare = seed
    for i in range(4 * LANES):
        r.state[i // LANES][i % LANES] = next_spare(r)
    refill(r)
    # Single precision hides the last-digit differences between C libraries' logarithms.
    r.quantiles[0] = <float>log(QUANTILES)
    for i in range(1, QUANTILES):
        r.quantiles[i] = <float>-log((i + 0.5) / QUANTILES)


cdef inline Py_ssize_t below(uint16_t draw, Py_ssize_t bound) noexcept nogil:
    """Returns a number from 0 to bound - 1, given a draw."""
    return (draw * bound) >> 16


cdef inline float exponential(Random *r, uint64_t draw) noexcept nogil:
    """Returns an exponential variate, given a draw.

    Accepting when delta < temperature * exponential is Metropolis's rule without exp().
    """
    if draw % QUANTILES:
        return r.quantiles[draw % QUANTILES]
    # The last quantile draws again, as the distribution is memoryless, so the tail is whole.
    cdef float tail = 0
    while draw % QUANTILES == 0:
        tail += r.quantiles[0]
        draw = next_spare(r)
    return tail + r.quantiles[draw % QUANTILES]
