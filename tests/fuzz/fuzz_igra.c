/* IGRA2's soundings. */
#include "fuzz/atmospheres.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    return fuzz_profile_text(data, size, "#");
}
