/* The spectrum is cut into panels with a few Gauss-Legendre points each. A panel is halved until no
 * line objects to its width; line_needs.c says what each line asks for. Panels are not placed on
 * the lines, so the errors that the lines make have either sign, and add up as noise does. */
#include "spectrum/flux_sampling.h"

#include <math.h>
#include <stdlib.h>

#include "base/ascending.h"
#include "base/gauss.h"
#include "spectrum/line_needs.h"

#define USUAL_TOLERANCE 1e-3
#define GROWTH 1.0        /* how much wider a panel may be for each cm-1 from a line */
#define WIDEST_PANEL 0.25 /* cm-1, at the usual tolerance; for continua and tables */
#define STRETCH 8.0       /* cm-1: the lines' needs are worked out for this much at a time */

enum {
    MAX_ORDER = 16 /* points in a panel */
};

struct FluxSampler {
    RoughColumn *judge;
    FluxOptions options;
    double widest; /* cm-1 */
    size_t order;
    double node[MAX_ORDER];
    double weight[MAX_ORDER];
};

fw_status fw_flux_sampler_create(const FluxSamplerRequest *request, FluxSampler **sampler,
                                 fw_error *error)
{
    FluxSampler *made = calloc(1, sizeof *made);
    *sampler = NULL;
    if (made == NULL) {
        return OUT_OF_MEMORY(error);
    }
    made->options = request->options;
    /* A resolved line's error must fall with the tolerance too, and each point gains a factor of
     * about ten on that. */
    const double strictness = log10(USUAL_TOLERANCE / request->tolerance);
    made->order = (size_t)fmin(fmax(3.0, ceil(2.9 + 1.3 * strictness)), MAX_ORDER);
    made->widest = WIDEST_PANEL * cbrt(request->tolerance / USUAL_TOLERANCE);
    fw_gauss_rule(made->order, 0.0, made->node, made->weight);
    const fw_status status = fw_rough_column_create(request, &made->judge, error);
    if (status != FW_OK) {
        fw_flux_sampler_destroy(made);
        return status;
    }
    *sampler = made;
    return FW_OK;
}

void fw_flux_sampler_destroy(FluxSampler *sampler)
{
    if (sampler != NULL) {
        fw_rough_column_destroy(sampler->judge);
        free(sampler);
    }
}

typedef struct {
    const FluxSampler *sampler;
    Needs needs;
    size_t next; /* the first need that is not below the next panel */
    DoubleArray *wavenumber;
    DoubleArray *weight;
} PanelQuadrature;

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
    const double order = (double)quadrature->sampler->order;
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
    const FluxSampler *sampler = quadrature->sampler;
    if (!is_fine_enough(quadrature, low, high)) {
        const double middle = 0.5 * (low + high);
        TRY(add_panels(quadrature, low, middle, error));
        return add_panels(quadrature, middle, high, error);
    }
    for (size_t k = 0; k < sampler->order; k++) {
        TRY(fw_doubles_push(quadrature->wavenumber, low + (high - low) * sampler->node[k], error));
        TRY(fw_doubles_push(quadrature->weight, (high - low) * sampler->weight[k], error));
    }
    return FW_OK;
}

static fw_status cover_stretch(PanelQuadrature *quadrature, double low, double high,
                               fw_error *error)
{
    const FluxSampler *sampler = quadrature->sampler;
    const double order = (double)sampler->order;
    const double margin = sampler->widest / GROWTH;
    quadrature->needs.count = 0;
    quadrature->next = 0;
    TRY(fw_line_needs(sampler->judge, low - margin, high + margin, sampler->widest / order,
                      &quadrature->needs, error));
    spread_needs(&quadrature->needs, GROWTH / order);
    const size_t count = (size_t)ceil((high - low) / sampler->widest);
    const double width = (high - low) / (double)count;
    for (size_t panel = 0; panel < count; panel++) {
        TRY(add_panels(quadrature, low + width * (double)panel, low + width * (double)(panel + 1),
                       error));
    }
    return FW_OK;
}

/* No panel may straddle the edge of a band. */
static double stretch_end(const FluxOptions *options, double low, double high)
{
    const double end = fmin(high, STRETCH * (floor(low / STRETCH) + 1.0));
    const size_t edges = options->band_count > 0 ? options->band_count + 1 : 0;
    const size_t next = fw_count_up_to(options->band_edges, edges, low);
    return next < edges ? fmin(end, options->band_edges[next]) : end;
}

fw_status fw_flux_sample(const FluxSampler *sampler, double low, double high,
                         DoubleArray *wavenumber, DoubleArray *weight, fw_error *error)
{
    PanelQuadrature quadrature = {.sampler = sampler, .wavenumber = wavenumber, .weight = weight};
    wavenumber->count = 0;
    weight->count = 0;
    fw_status status = FW_OK;
    while (status == FW_OK && low < high) {
        const double end = stretch_end(&sampler->options, low, high);
        if (end - low > 1e-12 * end) { /* a sliver left by rounding has no distinct points */
            status = cover_stretch(&quadrature, low, end, error);
        }
        low = end;
    }
    free(quadrature.needs.items);
    return status;
}
