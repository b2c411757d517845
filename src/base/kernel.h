/* Choosing a vector kernel at run time.
 *
 * The build compiles every *_kernel.c once for each instruction set and each of single and double
 * precision, and every *_kernel64.c in double precision only. Such a file includes base/simd.h and
 * names its entry points KERNEL(name). A header declares them with KERNEL_DECLARE, and plain code
 * picks one with KERNEL_SELECT. */
#ifndef FARWING_BASE_KERNEL_H
#define FARWING_BASE_KERNEL_H

#include <stdbool.h>

#include "base/error.h"

typedef enum {
    ISA_PORTABLE,
    ISA_AVX2,
    ISA_AVX512
} Isa;

/* The widest set this processor runs. Every set below it runs too. */
Isa fw_isa_widest(void);
/* The widest set, or the one that the environment variable FARWING_SIMD names. */
fw_status fw_isa_choose(Isa *isa, fw_error *error);
const char *fw_isa_name(Isa isa);

#if defined(__x86_64__)
#define KERNEL_DECLARE_BITS(bits, type, name, parameters)                                          \
    type name##_portable_##bits parameters;                                                        \
    type name##_avx2_##bits parameters;                                                            \
    type name##_avx512_##bits parameters
#define KERNEL_SELECT_BITS(bits, name, isa)                                                        \
    ((isa) == ISA_AVX512 ? name##_avx512_##bits                                                    \
                         : ((isa) == ISA_AVX2 ? name##_avx2_##bits : name##_portable_##bits))
#else
#define KERNEL_DECLARE_BITS(bits, type, name, parameters) type name##_portable_##bits parameters
#define KERNEL_SELECT_BITS(bits, name, isa) ((void)(isa), name##_portable_##bits)
#endif

#define KERNEL64_DECLARE(type, name, parameters) KERNEL_DECLARE_BITS(64, type, name, parameters)
#define KERNEL64_SELECT(name, isa) KERNEL_SELECT_BITS(64, name, isa)
#define KERNEL_DECLARE(type, name, parameters)                                                     \
    KERNEL_DECLARE_BITS(32, type, name, parameters);                                               \
    KERNEL_DECLARE_BITS(64, type, name, parameters)
#define KERNEL_SELECT(name, isa, single)                                                           \
    ((single) ? KERNEL_SELECT_BITS(32, name, isa) : KERNEL_SELECT_BITS(64, name, isa))

#endif
