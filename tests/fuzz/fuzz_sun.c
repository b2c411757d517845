/* A solar spectrum from a table, and its light over some ranges. */
#include <math.h>

#include "fuzz/fuzz.h"
#include "spectrum/solar_file.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const FuzzPath path = fuzz_file("sun.txt", data, size);
    SolarSpectrum spectrum;
    fw_error error;
    if (fw_solar_spectrum_load(path.text, &spectrum, NULL, &error) == FW_OK) {
        const Sunlight sun = {.spectrum = &spectrum, .scale = 1.0};
        (void)fw_sunlight_irradiance(&sun, 20000.0);
        (void)fw_irradiance_between(&spectrum.given, 10.0, INFINITY);
    }
    fw_solar_spectrum_free(&spectrum);
    return 0;
}
