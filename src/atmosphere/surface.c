#include "atmosphere/surface.h"

#include <stdlib.h>

#include "base/search.h"

void fw_emissivity_free(EmissivitySpectrum *spectrum)
{
    free(spectrum->wavenumber);
    free(spectrum->value);
    *spectrum = (EmissivitySpectrum){0};
}

double fw_emissivity_at(const EmissivitySpectrum *spectrum, double wavenumber)
{
    const double *position = spectrum->wavenumber;
    const double *value = spectrum->value;
    const size_t high = fw_count_below(position, spectrum->count, wavenumber);
    if (high == 0 || high == spectrum->count) {
        return value[high == 0 ? 0 : high - 1];
    }
    const double share = (wavenumber - position[high - 1]) / (position[high] - position[high - 1]);
    return value[high - 1] + share * (value[high] - value[high - 1]);
}
