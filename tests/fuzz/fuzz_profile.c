/* Any text as a profile, and as a table of emissivities. */
#include <stdlib.h>

#include "fuzz/atmospheres.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_profile_text(data, size, "");
    const FuzzPath path = fuzz_file("emissivity", data, size);
    EmissivitySpectrum spectrum;
    const SurfaceOptions surface = {.emissivity.file = path.text};
    if (fw_emissivity_load(&surface, &spectrum, NULL, NULL) == FW_OK) {
        for (size_t i = 0; i < spectrum.count; i++) {
            if (!(spectrum.value[i] >= 0.0 && spectrum.value[i] <= 1.0)) {
                abort();
            }
            if (!(i == 0 || spectrum.wavenumber[i] >= spectrum.wavenumber[i - 1])) {
                abort();
            }
        }
        fw_emissivity_free(&spectrum);
    }
    return 0;
}
