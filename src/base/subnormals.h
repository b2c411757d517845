/* Subnormal numbers cost x86 processors a hundred cycles each. Between these two calls, the calling
 * thread takes them as zero. Other processors handle them at full speed, and are left alone. */
#ifndef FARWING_BASE_SUBNORMALS_H
#define FARWING_BASE_SUBNORMALS_H

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

static inline unsigned fw_subnormals_off(void)
{
#if defined(__x86_64__)
    const unsigned mode = _mm_getcsr();
    _mm_setcsr(mode | 0x8040); /* flush to zero, and denormals are zero */
    return mode;
#else
    return 0;
#endif
}

static inline void fw_subnormals_restore(unsigned mode)
{
#if defined(__x86_64__)
    _mm_setcsr(mode);
#else
    (void)mode;
#endif
}

#endif
