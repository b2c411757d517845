/* What the targets for profiles share. Whatever is accepted must give layers that can be used. */
#ifndef FARWING_TESTS_FUZZ_ATMOSPHERES_H
#define FARWING_TESTS_FUZZ_ATMOSPHERES_H

#include "fuzz/fuzz.h"
#include "profiles/atmosphere.h"

/* Returns whether the atmosphere opened. */
bool fuzz_atmosphere(const AtmosphereOptions *options);
/* Reads the bytes as a profile and as an overlay. Those that lack the format's mark are kept out of
 * the corpus. */
int fuzz_profile_text(const uint8_t *data, size_t size, const char *mark);

#endif
