/* The step that resolves the lines that matter. */
#include <math.h>

#include "base/constants.h"
#include "spectrum/grid.h"

#define NARROWEST_CLASS 1e-9 /* cm-1 */

enum {
    CLASSES_AN_OCTAVE = 2,
    WIDTH_CLASSES = 36 * CLASSES_AN_OCTAVE,
    PARTS = 32,           /* of the range; each gas's strongest line in a part speaks for it */
    MOST_CANDIDATES = 512 /* lines of a gas that are looked at in a part */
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

/* A line's weight at this temperature, with the partition sum of a rigid rotor. */
static double weight_at(const LineList *lines, size_t line, double temperature)
{
    const double ratio = REFERENCE_TEMPERATURE / temperature;
    const double energy = SECOND_RADIATION * lines->lower_energy[line] / REFERENCE_TEMPERATURE;
    return lines->weight[line] * ratio * exp(energy * (1 - ratio));
}

static double peak_depth(const LineList *lines, size_t line, const Slab *slab, double column,
                         double width)
{
    const double position = lines->position[line];
    const double radiation = -position * expm1(-SECOND_RADIATION * position / slab->temperature);
    return column * weight_at(lines, line, slab->temperature) * radiation / (PI * width);
}

static size_t strongest_line(const LineList *lines, size_t first, size_t end, double temperature)
{
    const size_t stride = (end - first) / MOST_CANDIDATES + 1;
    size_t strongest = first;
    double most = 0;
    for (size_t line = first; line < end; line += stride) {
        const double weight = weight_at(lines, line, temperature);
        strongest = weight > most ? line : strongest;
        most = fmax(most, weight);
    }
    return strongest;
}

/* The slabs in which a line has about one width. Many thin ones absorb as much as a thick one. */
typedef struct {
    double depth;     /* at the line's centre */
    double narrowest; /* cm-1 */
} WidthClass;

typedef struct {
    double narrowest; /* cm-1: the half width at which some line still absorbs noticeably */
    WidthClass deepest;
} Widths;

static void judge_line(const LineSumRequest *request, size_t g, size_t line, Widths *widths)
{
    const Absorber *gas = request->gases[g];
    WidthClass classes[WIDTH_CLASSES] = {0};
    for (const Slab *slab = request->slabs; slab < request->slabs + request->slab_count; slab++) {
        const double width = half_width(gas, line, slab, slab->fraction[g]);
        if (width > 0 && slab->column[g] > 0) {
            const double place = CLASSES_AN_OCTAVE * log2(width / NARROWEST_CLASS);
            WidthClass *kind = &classes[(size_t)fmin(fmax(place, 0), WIDTH_CLASSES - 1)];
            kind->narrowest = kind->narrowest > 0 ? fmin(kind->narrowest, width) : width;
            kind->depth += peak_depth(&gas->lines, line, slab, slab->column[g], width);
        }
    }
    for (const WidthClass *kind = classes; kind < classes + WIDTH_CLASSES; kind++) {
        if (kind->depth > request->tolerance) {
            widths->narrowest = fmin(widths->narrowest, kind->narrowest);
        }
        widths->deepest = kind->depth > widths->deepest.depth ? *kind : widths->deepest;
    }
}

/* The narrowest half width in cm-1 at which a line still absorbs noticeably, or else the width of
 * the line that absorbs most; 0 without lines. */
static double narrowest_width(const LineSumRequest *request, double low, double high)
{
    double warmest = 0;
    for (size_t s = 0; s < request->slab_count; s++) {
        warmest = fmax(warmest, request->slabs[s].temperature);
    }
    Widths widths = {.narrowest = INFINITY};
    for (size_t g = 0; g < request->gas_count && warmest > 0; g++) {
        const LineList *lines = &request->gases[g]->lines;
        const size_t first = fw_line_list_search(lines, low);
        const size_t end = fw_line_list_search(lines, high);
        if (first < end) {
            judge_line(request, g, strongest_line(lines, first, end, warmest), &widths);
        }
    }
    return isinf(widths.narrowest) ? widths.deepest.narrowest : widths.narrowest;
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
