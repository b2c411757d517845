#include "atmosphere/surface.h"

#include <stdlib.h>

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
    size_t low = 0;
    size_t high = spectrum->count - 1;
    if (wavenumber <= position[low] || wavenumber >= position[high]) {
        return value[wavenumber <= position[low] ? low : high];
    }
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        *(position[middle] <= wavenumber ? &low : &high) = middle;
    }
    const double share = (wavenumber - position[low]) / (position[high] - position[low]);
    return value[low] + share * (value[high] - value[low]);
}
