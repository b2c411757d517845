/* The spectrum is cut into panels with a few Gauss-Legendre points each. A panel is halved until no
 * line objects to its width; line_needs.c says what each line asks for. Panels are not placed on
 * the lines, so the errors that the lines make have either sign, and add up as noise does. */
#include "spectrum/sampling.h"

#include <math.h>
#include <stdlib.h>

#include "absorption/continua/features.h"
#include "base/ascending.h"
#include "base/gauss.h"

#define USUAL_TOLERANCE 1e-3
#define GROWTH 1.0        /* how much wider a panel may be for each cm-1 from a line */
#define WIDEST_PANEL 0.25 /* cm-1, at the usual tolerance; for continua and tables */
#define STRETCH 8.0       /* cm-1: the lines' needs are worked out for this much at a time */
#define SLIVER 1e-12      /* of the wavenumber: what rounding leaves has no distinct points */

enum {
    MAX_ORDER = 16 /* points in a panel */
};

typedef struct {
    const SamplingRequest *request;
    size_t order;
    double node[MAX_ORDER], share[MAX_ORDER];
    Needs needs;
    size_t next; /* the first need that is not below the next panel */
    DoubleArray *wavenumber;
    DoubleArray *weight;
} PanelQuadrature;

/* A resolved line's error must fall with the tolerance too, and each point gains a factor of about
 * ten on that. */
size_t fw_sampling_order(double tolerance)
{
    const double strictness = log10(USUAL_TOLERANCE / tolerance);
    return (size_t)fmin(fmax(3.0, ceil(2.8 + 1.3 * strictness)), MAX_ORDER);
}

static int by_position(const void *a, const void *b)
{
    const double first = ((const Need *)a)->position;
    const double second = ((const Need *)b)->position;
    return (first > second) - (first < second);
}

/* Passes each need on to its neighbours, so that a panel has to ask only the nearest. */
static void spread_needs(const Needs *needs, double growth)
{
    Need *need = needs->items;
    if (needs->count < 2) {
        return;
    }
    qsort(need, needs->count, sizeof *need, by_position);
    for (size_t i = 1; i < needs->count; i++) {
        const double slack = growth * (need[i].position - need[i - 1].position);
        need[i].spacing = fmin(need[i].spacing, need[i - 1].spacing + slack);
    }
    for (size_t i = needs->count - 1; i > 0; i--) {
        const double slack = growth * (need[i].position - need[i - 1].position);
        need[i - 1].spacing = fmin(need[i - 1].spacing, need[i].spacing + slack);
    }
}

static bool is_fine_enough(PanelQuadrature *quadrature, double low, double high)
{
    const Needs *needs = &quadrature->needs;
    const double order = (double)quadrature->order;
    while (quadrature->next < needs->count && needs->items[quadrature->next].position < low) {
        quadrature->next++;
    }
    for (size_t i = quadrature->next > 0 ? quadrature->next - 1 : 0; i < needs->count; i++) {
        const Need *need = &needs->items[i];
        const double distance = fmax(fmax(low - need->position, need->position - high), 0.0);
        if (high - low > order * need->spacing + GROWTH * distance) {
            return false;
        }
        if (need->position > high) {
            break;
        }
    }
    return true;
}

static fw_status add_panels(PanelQuadrature *quadrature, double low, double high, fw_error *error)
{
    if (!is_fine_enough(quadrature, low, high)) {
        const double middle = 0.5 * (low + high);
        TRY(add_panels(quadrature, low, middle, error));
        return add_panels(quadrature, middle, high, error);
    }
    for (size_t k = 0; k < quadrature->order; k++) {
        TRY(fw_doubles_push(quadrature->wavenumber, low + (high - low) * quadrature->node[k],
                            error));
        TRY(fw_doubles_push(quadrature->weight, (high - low) * quadrature->share[k], error));
    }
    return FW_OK;
}

/* No panel may straddle a jump of the weight, the end of a table or a kink of the emissivity. */
static double next_break(const SamplingRequest *request, double wavenumber)
{
    double next = fmin(request->next_jump(request->context, wavenumber),
                       fw_tables_next_end(request->column->tables, wavenumber));
    const EmissivitySpectrum *surface = request->emissivity;
    if (surface != NULL) {
        const size_t knot = fw_count_up_to(surface->wavenumber, surface->count, wavenumber);
        next = knot < surface->count ? fmin(next, surface->wavenumber[knot]) : next;
    }
    return next;
}

static fw_status cover_stretch(PanelQuadrature *quadrature, double low, double high,
                               fw_error *error)
{
    const SamplingRequest *request = quadrature->request;
    const double order = (double)quadrature->order;
    Integrand integrand = {.widest = WIDEST_PANEL * cbrt(request->tolerance / USUAL_TOLERANCE)};
    request->describe(request->context, low, high, &integrand);
    const double widest = integrand.widest;
    const double margin = widest / GROWTH;
    quadrature->needs.count = 0;
    quadrature->next = 0;
    TRY(fw_line_needs(request->column, &integrand.demand, low - margin, high + margin,
                      widest / order, &quadrature->needs, error));
    spread_needs(&quadrature->needs, GROWTH / order);
    while (high - low > SLIVER * high) {
        const double end = fmin(high, next_break(request, low + SLIVER * high));
        const size_t count = (size_t)ceil((end - low) / widest * (1 - 1e-9));
        const double width = (end - low) / (double)count;
        for (size_t panel = 0; panel < count; panel++) {
            TRY(add_panels(quadrature, low + width * (double)panel,
                           low + width * (double)(panel + 1), error));
        }
        low = end;
    }
    return FW_OK;
}

fw_status fw_sample(const SamplingRequest *request, double low, double high,
                    DoubleArray *wavenumber, DoubleArray *weight, fw_error *error)
{
    PanelQuadrature quadrature = {.request = request,
                                  .order = fw_sampling_order(request->tolerance),
                                  .wavenumber = wavenumber,
                                  .weight = weight};
    fw_gauss_rule(quadrature.order, 0.0, quadrature.node, quadrature.share);
    wavenumber->count = 0;
    weight->count = 0;
    fw_status status = FW_OK;
    while (status == FW_OK && low < high) {
        const double end = fmin(high, STRETCH * (floor(low / STRETCH) + 1.0));
        status = cover_stretch(&quadrature, low, end, error);
        low = end;
    }
    free(quadrature.needs.items);
    return status;
}
