/* The step that resolves the lines that matter. */
#include <math.h>

#include "base/constants.h"
#include "spectrum/grid.h"

enum {
    PARTS = 32,            /* of the range; each gas's strongest line in a part speaks for it */
    MOST_CANDIDATES = 1024 /* lines of a gas that are looked at in a part */
};

/* The Voigt half width in cm-1, after Olivero and Longbothum (1977). */
static double half_width(const Absorber *gas, size_t line, const Slab *slab, double fraction)
{
    const LineList *lines = &gas->lines;
    const double lorentz =
        slab->pressure *
        pow(REFERENCE_TEMPERATURE / slab->temperature, lines->width_exponent[line]) *
        (lines->air_width[line] * (1 - fraction) + lines->self_width[line] * fraction);
    const double mass = lines->slots[lines->slot[line]].mass * 1e-3 / AVOGADRO;  /* kg */
    const double speed = sqrt(2 * M_LN2 * BOLTZMANN * slab->temperature / mass); /* m/s */
    const double doppler =
        gas->options.doppler ? lines->position[line] * speed / SPEED_OF_LIGHT : 0;
    return 0.5346 * lorentz + sqrt(0.2166 * lorentz * lorentz + doppler * doppler);
}

/* Roughly, for it leaves out how the line's strength changes with temperature. */
static double peak_depth(const LineList *lines, size_t line, double column, double width)
{
    const double position = lines->position[line];
    const double radiation =
        -position * expm1(-SECOND_RADIATION * position / REFERENCE_TEMPERATURE);
    return column * lines->weight[line] * radiation / (PI * width);
}

static size_t strongest_line(const LineList *lines, size_t first, size_t end)
{
    const size_t stride = (end - first) / MOST_CANDIDATES + 1;
    size_t strongest = first;
    for (size_t line = first; line < end; line += stride) {
        strongest = lines->weight[line] > lines->weight[strongest] ? line : strongest;
    }
    return strongest;
}

/* The narrowest half width in cm-1 at which a line still absorbs noticeably, or else the width of
 * the line that absorbs most; 0 without lines. */
static double narrowest_width(const LineSumRequest *request, double low, double high)
{
    double narrowest = INFINITY;
    double deepest = 0;
    double deepest_width = 0;
    for (size_t g = 0; g < request->gas_count; g++) {
        const Absorber *gas = request->gases[g];
        const size_t first = fw_line_list_search(&gas->lines, low);
        const size_t end = fw_line_list_search(&gas->lines, high);
        if (first == end) {
            continue;
        }
        const size_t line = strongest_line(&gas->lines, first, end);
        for (size_t s = 0; s < request->slab_count; s++) {
            const Slab *slab = &request->slabs[s];
            const double width = half_width(gas, line, slab, slab->fraction[g]);
            const double depth =
                width > 0 ? peak_depth(&gas->lines, line, slab->column[g], width) : 0;
            if (depth > request->tolerance) {
                narrowest = fmin(narrowest, width);
            }
            if (depth > deepest) {
                deepest = depth;
                deepest_width = width;
            }
        }
    }
    return isinf(narrowest) ? deepest_width : narrowest;
}

/* Two points to a half width integrate a Lorentz line to 1e-5, and a Gaussian far better. Doppler
 * widths fall with the wavenumber, so the low end of a very wide range is not allowed to set a step
 * below a third of what its typical part needs. */
double fw_grid_resolving_step(const LineSumRequest *request)
{
    double widths[PARTS];
    size_t count = 0;
    const double part = (request->high - request->low) / PARTS;
    for (int i = 0; i < PARTS; i++) {
        const double low = request->low + i * part;
        const double width = narrowest_width(request, low, low + part);
        if (width > 0) {
            size_t place = count++;
            for (; place > 0 && widths[place - 1] > width; place--) {
                widths[place] = widths[place - 1];
            }
            widths[place] = width;
        }
    }
    return count == 0 ? 0 : fmax(widths[0], widths[count / 2] / 3) / 2;
}
