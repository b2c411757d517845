#include "spectrum/grid.h"

#include <math.h>
#include <stdlib.h>

#include "base/limits.h"
#include "base/number.h"

#define STEP_ROUNDING 1e-6 /* in steps: a range this close to a whole number of them is one */

/* About how far apart a column's own points lie where they are densest. */
#define OWN_POINTS_APART 4.0          /* resolving steps */
#define OWN_POINTS_WITHOUT_LINES 0.05 /* cm-1 */

enum {
    POINTS_WITHOUT_LINES = 1000
};

static fw_status check_value(const SpectrumOptions *options, const char *key, double value,
                             fw_error *error)
{
    const char *unit = fw_spectral_unit_name(options->unit);
    if (!(value > 0) && (value != 0 || fw_spectral_is_wavelength(options->unit))) {
        return BAD_INPUT(error, "%s: %s %s is not positive", key, fw_number_text(value).text, unit);
    }
    if (!(fw_spectral_to_wavenumber(options->unit, value) <= MAX_WAVENUMBER)) {
        return BAD_INPUT(error, "%s: %s %s is beyond the limit of %s cm-1; check spectrum.unit",
                         key, fw_number_text(value).text, unit,
                         fw_number_text(MAX_WAVENUMBER).text);
    }
    return FW_OK;
}

static fw_status check_count(const char *key, double step, double count, fw_error *error)
{
    if (count <= (double)MAX_SPECTRAL_POINTS) {
        return FW_OK;
    }
    char text[128];
    fw_format(text, sizeof text, "%g gives %.3g points", step, count);
    return BAD_INPUT(error,
                     "%s of %s, a result of at least %s, and the limit is %llu points; use a "
                     "larger one or a narrower range",
                     key, text, fw_number_bytes(count * (sizeof(double) + sizeof(float))).text,
                     (unsigned long long)MAX_SPECTRAL_POINTS);
}

static fw_status check_width(const SpectrumOptions *options, const char *key, double width,
                             fw_error *error)
{
    if (width == 0) {
        return FW_OK;
    }
    TRY(check_count(key, width, (options->high - options->low) / width + 1, error));
    if (width < 1e-14 * options->high) {
        return BAD_INPUT(error, "%s of %s is too small to tell the points apart; use a larger one",
                         key, fw_number_text(width).text);
    }
    return FW_OK;
}

fw_status fw_spectrum_check(const SpectrumOptions *options, fw_error *error)
{
    if (options->points != NULL) {
        for (size_t i = 0; i < options->point_count; i++) {
            TRY(check_value(options, "spectrum.points", options->points[i], error));
        }
        return FW_OK;
    }
    TRY(check_value(options, "spectrum.range", options->low, error));
    TRY(check_value(options, "spectrum.range", options->high, error));
    if (options->low > options->high) {
        return BAD_INPUT(error,
                         "spectrum.range is reversed (%s is above %s); give the low end first",
                         fw_number_text(options->low).text, fw_number_text(options->high).text);
    }
    if (options->low == options->high) {
        return BAD_INPUT(error, "spectrum.range is empty; for a single point use spectrum.points");
    }
    TRY(check_width(options, "spectrum.step", options->step, error));
    return check_width(options, "spectrum.average", options->average, error);
}

void fw_spectrum_bounds(const SpectrumOptions *options, double *low, double *high)
{
    const double ends[] = {options->low, options->high};
    const double *values = options->points != NULL ? options->points : ends;
    const size_t count = options->points != NULL ? options->point_count : 2;
    *low = INFINITY;
    *high = 0;
    for (size_t i = 0; i < count; i++) {
        const double wavenumber = fw_spectral_to_wavenumber(options->unit, values[i]);
        *low = fmin(*low, wavenumber);
        *high = fmax(*high, wavenumber);
    }
}

static int ascending(const void *a, const void *b)
{
    const double first = *(const double *)a;
    const double second = *(const double *)b;
    return (first > second) - (first < second);
}

static int descending(const void *a, const void *b)
{
    return ascending(b, a);
}

/* A coordinate must rise strictly, so a point that is given twice counts once. */
static fw_status list_points(const SpectrumOptions *options, Axis *axis, fw_error *error)
{
    double *list = malloc(options->point_count * sizeof *list);
    if (list == NULL) {
        return OUT_OF_MEMORY(error);
    }
    for (size_t i = 0; i < options->point_count; i++) {
        list[i] = options->points[i];
    }
    qsort(list, options->point_count, sizeof *list,
          fw_spectral_is_wavelength(options->unit) ? descending : ascending);
    *axis = (Axis){.unit = options->unit, .spacing = options->unit, .list = list};
    for (size_t i = 0; i < options->point_count; i++) {
        if (i == 0 || list[i] != list[axis->count - 1]) {
            list[axis->count++] = list[i];
        }
    }
    return FW_OK;
}

/* How many cm-1 one of the unit spans at this wavenumber. */
static double wavenumbers_per_unit(SpectralUnit unit, double wavenumber)
{
    if (fw_spectral_is_wavelength(unit)) {
        return wavenumber / fw_spectral_from_wavenumber(unit, wavenumber);
    }
    return fw_spectral_to_wavenumber(unit, 1);
}

/* The largest of 1, 2 and 5 times a power of ten that is not above the value. */
static double round_down(double value)
{
    const double power = pow(10, floor(log10(value)));
    return power * (value >= 5 * power ? 5 : (value >= 2 * power ? 2 : 1));
}

/* Steps in wavelength would be needlessly fine at the long end, so these are even in wavenumber. */
static fw_status default_samples(const GridRequest *request, Grid *grid, fw_error *error)
{
    SpectrumOptions range = *request->spectrum;
    double coarsest = INFINITY;
    if (grid->response != NULL) {
        const ResponseRange input = fw_response_input_range(grid->response);
        range.low = input.low;
        range.high = input.high;
        if (fw_response_channels(grid->response) == NULL) { /* whose gaps take no points */
            coarsest = fw_response_coarsest_step(grid->response) / 4;
        }
    }
    Axis *axis = &grid->samples;
    *axis = (Axis){.unit = range.unit, .spacing = range.unit, .low = range.low};
    double high = range.high;
    if (fw_spectral_is_wavelength(range.unit)) {
        axis->spacing = SPECTRAL_WAVENUMBER;
        fw_spectrum_bounds(&range, &axis->low, &high);
        coarsest *= wavenumbers_per_unit(range.unit, axis->low);
    }
    double step = fmin(coarsest, (high - axis->low) / POINTS_WITHOUT_LINES);
    double resolving = request->resolving_step > 0 ? request->resolving_step : INFINITY;
    grid->own_points = request->own_points;
    if (grid->own_points) {
        resolving = fmin(OWN_POINTS_APART * resolving, OWN_POINTS_WITHOUT_LINES);
    }
    step = fmin(step, resolving / wavenumbers_per_unit(axis->spacing, 1));
    step = round_down(step);
    const double steps = ceil((high - axis->low) / step - STEP_ROUNDING);
    TRY(check_count("the default spectrum.step", step, steps + 1, error));
    axis->count = (size_t)steps + 1;
    axis->step = (high - axis->low) / steps;
    return FW_OK;
}

/* The user's points, and more of them at both ends to cover what a response takes in. */
static fw_status given_samples(const SpectrumOptions *options, Grid *grid, fw_error *error)
{
    const double step = options->step;
    double below = 0;
    double above = floor((options->high - options->low) / step + STEP_ROUNDING);
    if (grid->response != NULL) {
        const double coarsest = fw_response_coarsest_step(grid->response);
        if (step > coarsest * (1 + STEP_ROUNDING)) {
            return BAD_INPUT(error,
                             "spectrum.step of %s is too coarse for the %s; use at most %s, or "
                             "leave the step out",
                             fw_number_text(step).text, grid->average ? "average" : "instrument",
                             fw_number_text(coarsest).text);
        }
        const ResponseRange input = fw_response_input_range(grid->response);
        below = ceil((options->low - input.low) / step - STEP_ROUNDING);
        below = fmax(0, fmin(below, ceil(options->low / step - STEP_ROUNDING) - 1));
        above = ceil((input.high - options->low) / step - STEP_ROUNDING);
    }
    TRY(check_count("spectrum.step", step, below + above + 1, error));
    grid->samples = (Axis){.unit = options->unit,
                           .spacing = options->unit,
                           .count = (size_t)(below + above) + 1,
                           .low = options->low - below * step,
                           .step = step};
    return FW_OK;
}

static void warn_if_coarse(const GridRequest *request, Warnings *warnings)
{
    const SpectrumOptions *options = request->spectrum;
    double low = 0;
    double high = 0;
    fw_spectrum_bounds(options, &low, &high);
    const double needed =
        request->resolving_step / wavenumbers_per_unit(options->unit, 0.5 * (low + high));
    /* The resolving step is a quarter of a line's full width, so this is two full widths. */
    if (needed > 0 && options->step > 8 * needed) {
        char text[160];
        fw_format(text, sizeof text, "%g is too coarse for the narrowest lines, which need %g %s",
                  options->step, round_down(needed), fw_spectral_unit_name(options->unit));
        fw_warn(warnings,
                "spectrum.step of %s: each point is right, but lines fall between the points; for "
                "means over wider bins, leave the step out and use spectrum.average",
                text);
    }
}

static fw_status make_axes(const GridRequest *request, Grid *grid, Warnings *warnings,
                           fw_error *error)
{
    const SpectrumOptions *options = request->spectrum;
    if (options->points != NULL) {
        TRY(list_points(options, &grid->samples, error));
        grid->stored = grid->samples;
        return FW_OK;
    }
    grid->response = request->instrument;
    if (options->average > 0 && grid->response == NULL) {
        const ResponseRange range = {options->unit, options->low, options->high};
        TRY(fw_response_for_average(options->average, range, &grid->average, error));
        grid->response = grid->average;
    }
    TRY(options->step > 0 ? given_samples(options, grid, error)
                          : default_samples(request, grid, error));
    warn_if_coarse(request, warnings);
    grid->stored = grid->response != NULL ? fw_response_axis(grid->response) : grid->samples;
    return FW_OK;
}

fw_status fw_grid_create(const GridRequest *request, Grid *grid, Warnings *warnings,
                         fw_error *error)
{
    *grid = (Grid){0};
    fw_status status = make_axes(request, grid, warnings, error);
    if (status == FW_OK) {
        status = fw_grid_divide(request, grid, error);
    }
    if (status != FW_OK) {
        fw_grid_free(grid);
    }
    return status;
}

void fw_grid_free(Grid *grid)
{
    if (grid->average != NULL) {
        fw_response_destroy(grid->average);
    }
    free(grid->samples.list);
    free(grid->chunk_start);
    free(grid->sample_edge);
    free(grid->chunk_edge);
    *grid = (Grid){0};
}
