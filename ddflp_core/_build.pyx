"""What the compiled kernels were built from, and what this processor can run."""

cdef extern from *:
    """
    #if defined(__x86_64__) && defined(__GNUC__)
    #define CPU_HAS_AVX2 __builtin_cpu_supports("avx2")
    #else
    #define CPU_HAS_AVX2 0
    #endif
    """
    const int CPU_HAS_AVX2
    const char *KERNEL_DIGEST

HAS_AVX2 = CPU_HAS_AVX2 != 0
BUILT_FROM = KERNEL_DIGEST.decode()
