#include "base/kernel.h"

#include <stdlib.h>
#include <strings.h>

Isa fw_isa_widest(void)
{
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw")) {
        return ISA_AVX512;
    }
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
        return ISA_AVX2;
    }
#endif
    return ISA_PORTABLE;
}

const char *fw_isa_name(Isa isa)
{
    static const char *const names[] = {"portable", "avx2", "avx512"};
    return names[isa];
}

fw_status fw_isa_choose(Isa *isa, fw_error *error)
{
    const Isa widest = fw_isa_widest();
    const char *wanted = getenv("FARWING_SIMD");
    *isa = widest;
    if (wanted == NULL || wanted[0] == '\0') {
        return FW_OK;
    }
    for (Isa candidate = ISA_PORTABLE; candidate <= widest; candidate++) {
        if (strcasecmp(wanted, fw_isa_name(candidate)) == 0) {
            *isa = candidate;
            return FW_OK;
        }
    }
    return BAD_INPUT(error,
                     "FARWING_SIMD is \"%s\", which this processor cannot run; unset it, or give "
                     "one of portable, avx2, avx512 up to %s",
                     wanted, fw_isa_name(widest));
}
