"""The vector width at which the vectorised kernels run."""

from core_cy.vectors cimport vector_bits


cdef extern from *:
    """
    #if !defined(OUTCROP_AVX2_COPIES) || defined(OUTCROP_BASELINE) \\
        || !(defined(__x86_64__) || defined(_M_X64))
    #define HAS_AVX2_COPIES 0
    #define cpuid(registers, leaf) memset(registers, 0, 4 * sizeof(int))
    #define saved_registers() 0
    #else
    #define HAS_AVX2_COPIES 1
    #if defined(_WIN32)
    #include <intrin.h>
    #define cpuid(registers, leaf) __cpuidex(registers, leaf, 0)
    #else
    #include <cpuid.h>
    #define cpuid(r, leaf) __cpuid_count(leaf, 0, r[0], r[1], r[2], r[3])
    #endif
    #if defined(__GNUC__) || defined(__clang__)
    static int saved_registers(void) {
        int low, high;
        __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
        return low;
    }
    #else
    #define saved_registers() ((int)_xgetbv(0))
    #endif
    #endif
    """
    const bint HAS_AVX2_COPIES

    # Write EAX, EBX, ECX and EDX.
    void cpuid(int* registers, int leaf)

    # XCR0: the registers that the system keeps when it switches threads. It needs OSXSAVE.
    int saved_registers()


cdef enum:
    EAX = 0
    EBX = 1
    ECX = 2
    FMA_OSXSAVE_AVX = 1 << 12 | 1 << 27 | 1 << 28  # in ECX of leaf 1
    BMI1_AVX2_BMI2 = 1 << 3 | 1 << 5 | 1 << 8  # in EBX of leaf 7
    XMM_YMM = 1 << 1 | 1 << 2  # in XCR0


cdef int _ask(int leaf, int place) noexcept:
    cdef int[4] registers
    cpuid(registers, leaf)
    return registers[place]


def uses_avx2_copies():
    """Say whether `core_cy/avx2` was built, and both the processor and the system can run it."""
    return (
        HAS_AVX2_COPIES
        and _ask(0, EAX) >= 7
        and _ask(1, ECX) & FMA_OSXSAVE_AVX == FMA_OSXSAVE_AVX
        and _ask(7, EBX) & BMI1_AVX2_BMI2 == BMI1_AVX2_BMI2
        and saved_registers() & XMM_YMM == XMM_YMM
    )


def chosen_vector_bits():
    """Return 256 or 512; or 0 for the baseline, which every processor of this family has."""
    return 256 if uses_avx2_copies() else vector_bits()
