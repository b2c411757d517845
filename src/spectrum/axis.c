#include "spectrum/axis.h"

#include <math.h>

/* In the unit of the spacing, counted from the low end in that unit. */
static double step_value(const Axis *axis, size_t steps)
{
    const double distance = (double)steps * axis->step;
    const double value = axis->geometric ? axis->low * exp(distance) : axis->low + distance;
    return axis->bins ? fmin(value, axis->high) : value;
}

static double spaced_value(const Axis *axis, size_t index)
{
    if (axis->list != NULL) {
        return axis->list[index];
    }
    const size_t steps = fw_spectral_is_wavelength(axis->spacing) ? axis->count - 1 - index : index;
    if (axis->bins) {
        return 0.5 * (step_value(axis, steps) + step_value(axis, steps + 1));
    }
    return step_value(axis, steps);
}

double fw_axis_wavenumber(const Axis *axis, size_t index)
{
    return fw_spectral_to_wavenumber(axis->spacing, spaced_value(axis, index));
}

double fw_axis_value(const Axis *axis, size_t index)
{
    if (axis->unit == axis->spacing) {
        return spaced_value(axis, index);
    }
    return fw_spectral_from_wavenumber(axis->unit, fw_axis_wavenumber(axis, index));
}

void fw_axis_wavenumbers(const Axis *axis, size_t first, size_t count, double *wavenumber)
{
    if (axis->spacing != SPECTRAL_WAVENUMBER || axis->list != NULL || axis->bins ||
        axis->geometric) {
        for (size_t i = 0; i < count; i++) {
            wavenumber[i] = fw_axis_wavenumber(axis, first + i);
        }
        return;
    }
    /* The common case has millions of points. Signed 32-bit counters convert in vectors. */
    const double low = axis->low;
    const double step = axis->step;
    for (size_t done = 0; done < count; done += 1 << 30) {
        const int length = count - done < 1 << 30 ? (int)(count - done) : 1 << 30;
        const double start = (double)(first + done);
        double *values = wavenumber + done;
#pragma omp simd
        for (int i = 0; i < length; i++) {
            values[i] = low + (start + i) * step;
        }
    }
}

double fw_axis_edge(const Axis *axis, size_t index)
{
    const size_t steps = fw_spectral_is_wavelength(axis->spacing) ? axis->count - index : index;
    return fw_spectral_to_wavenumber(axis->spacing, step_value(axis, steps));
}

size_t fw_axis_count_below(const Axis *axis, double wavenumber)
{
    size_t low = 0;
    size_t high = axis->count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (fw_axis_wavenumber(axis, middle) < wavenumber) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}
