#include "absorption/direct/term_sum.h"

#include <math.h>

#include "absorption/direct/line_shape.h"
#include "absorption/direct/wing.h"

enum {
    TILE_TERMS = 512 /* few enough to stay in the cache from one wavenumber to the next */
};

/* Terms `first` to `end` - 1. A wavenumber `reach` cm-1 from a position is in that line's wing. */
typedef struct {
    const Terms *terms;
    size_t first, end;
    double reach;
} TermRun;

static LineShape shape_of(const Terms *terms, size_t n)
{
    LineShape shape = {.width = terms->width[n], .doppler = terms->doppler[n]};
    if (terms->dicke != NULL) {
        shape.dicke = terms->dicke[n];
        shape.c2_real = terms->c2_real[n];
        shape.c2_imag = terms->c2_imag[n];
    }
    return shape;
}

static TermRun make_tile(const Terms *terms, size_t first)
{
    TermRun run = {.terms = terms, .first = first};
    run.end = terms->count - first < TILE_TERMS ? terms->count : first + TILE_TERMS;
    for (size_t n = first; n < run.end; n++) {
        const LineShape shape = shape_of(terms, n);
        const double reach = fabs(terms->shift[n]) + WING_DOPPLER_WIDTHS * shape.doppler +
                             WING_SPEED_WIDTHS * (shape.c2_real + fabs(shape.c2_imag));
        run.reach = reach > run.reach ? reach : run.reach;
    }
    return run;
}

static double complex term_value(const Terms *terms, size_t n, double wavenumber)
{
    const double detuning = wavenumber - terms->position[n] - terms->shift[n];
    if (fabs(detuning) > terms->cutoff) {
        return 0.0;
    }
    const LineShape shape = shape_of(terms, n);
    const double pedestal = terms->pedestal != NULL ? terms->pedestal[n] : 0.0;
    return (terms->real[n] + I * terms->imag[n]) * (fw_direct_profile(&shape, detuning) - pedestal);
}

static double complex tile_sum(const TermRun *run, Isa isa, double wavenumber)
{
    const Terms *terms = run->terms;
    const double *position = terms->position;
    const double distance =
        fmax(position[run->first] - wavenumber, wavenumber - position[run->end - 1]);
    if (distance > terms->cutoff + run->reach) {
        return 0.0;
    }
    if (distance > run->reach) {
        return KERNEL64_SELECT(fw_direct_wing, isa)(terms, run->first, run->end, wavenumber);
    }
    size_t n = run->first;
    while (n < run->end && position[n] < wavenumber - run->reach) {
        n++;
    }
    double complex sum = KERNEL64_SELECT(fw_direct_wing, isa)(terms, run->first, n, wavenumber);
    for (; n < run->end && position[n] <= wavenumber + run->reach; n++) {
        sum += term_value(terms, n, wavenumber);
    }
    return sum + KERNEL64_SELECT(fw_direct_wing, isa)(terms, n, run->end, wavenumber);
}

void fw_terms_add(const Terms *terms, Isa isa, const double *wavenumber, size_t count,
                  double complex *sums)
{
    for (size_t first = 0; first < terms->count; first += TILE_TERMS) {
        const TermRun run = make_tile(terms, first);
        for (size_t i = 0; i < count; i++) {
            sums[i] += tile_sum(&run, isa, wavenumber[i]);
        }
    }
}
