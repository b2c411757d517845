#include "absorption/continua/table_sum.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "absorption/continua/amounts.h"
#include "absorption/continua/table_kernel.h"
#include "base/number.h"
#include "base/subnormals.h"

/* K. The continua rest on measurements from about 240 to 350 K, with power laws beyond. */
#define COLDEST_CONTINUUM 120.0
#define WARMEST_CONTINUUM 500.0
#define END_OF_CONTINUUM 20000.0    /* cm-1, in MT_CKD; it has faded to nothing there */
#define NOTABLE_WATER_PRESSURE 1e-9 /* atm; drier slabs get no warning of their temperature */

static size_t piece_at(const Continuum *continuum, double wavenumber)
{
    const size_t piece = (size_t)((wavenumber - continuum->origin) / continuum->step);
    return piece < continuum->piece_count ? piece : continuum->piece_count - 1;
}

static void fill_nodes(const Continuum *continuum, const Slab *slab, size_t water,
                       const ContinuumNodes *nodes, double *depth, Warnings *warnings)
{
    const AirComposition air = {slab->pressure, slab->temperature, slab->fraction[water]};
    const size_t count = nodes->piece_count + 3;
    continuum->evaluate(continuum, air, (ptrdiff_t)nodes->first_piece - 1, count, depth);
    for (size_t i = 0; i < count; i++) {
        depth[i] = fmin(depth[i] * slab->column[water], DEEPEST_TABLE_TERM);
    }
    if ((air.temperature < COLDEST_CONTINUUM || air.temperature > WARMEST_CONTINUUM) &&
        (air.pressure * air.water > NOTABLE_WATER_PRESSURE || air.water == 0.0)) {
        fw_warn(warnings,
                "the %s continuum is asked for outside %s-%s K, far from the temperatures at "
                "which it was measured",
                continuum->name, fw_number_text(COLDEST_CONTINUUM).text,
                fw_number_text(WARMEST_CONTINUUM).text);
    }
}

static fw_status plan_continuum(const TableSumRequest *request, ContinuumNodes *nodes,
                                Warnings *warnings, fw_error *error)
{
    const Continuum *continuum = &request->tables->continuum;
    const size_t water = fw_request_gas(request, "H2O");
    if (continuum->evaluate == NULL || water == request->gas_count) {
        return FW_OK;
    }
    const double end = continuum->origin + (double)continuum->piece_count * continuum->step;
    if (fmin(request->high, END_OF_CONTINUUM) > end || request->low < continuum->origin) {
        fw_warn(warnings, "the %s continuum covers %s to %s cm-1, and adds nothing beyond",
                continuum->name, fw_number_text(fmax(continuum->origin, 0.0)).text,
                fw_number_text(end).text);
    }
    /* A grid's last point may round to just outside its range. */
    const double low = fmax(request->low * (1.0 - 1e-9), continuum->origin);
    const double high = fmin(request->high * (1.0 + 1e-9), end);
    if (low > high) {
        return FW_OK;
    }
    *nodes = (ContinuumNodes){.origin = continuum->origin,
                              .step = continuum->step,
                              .low = low,
                              .high = nextafter(high, INFINITY),
                              .first_piece = piece_at(continuum, low)};
    nodes->piece_count = piece_at(continuum, high) + 1 - nodes->first_piece;
    const size_t count = nodes->piece_count + 3;
    nodes->depth = calloc(request->slab_count * count + 1, sizeof(double));
    if (nodes->depth == NULL) {
        return OUT_OF_MEMORY(error);
    }
    for (size_t s = 0; s < request->slab_count; s++) {
        if (request->slabs[s].column[water] > 0.0) {
            fill_nodes(continuum, &request->slabs[s], water, nodes, nodes->depth + s * count,
                       warnings);
        }
    }
    return FW_OK;
}

/* A band that the request uses. */
typedef struct {
    const TableBand *band;
    double *amounts;           /* for each slab */
    const TableSet **covering; /* the sets that cover the span in hand */
    size_t covering_count;
} UsedBand;

typedef struct {
    const TableSumRequest *request;
    TableSum *sum;
    double low, high; /* cm-1 */
    UsedBand *bands;
    size_t band_count;
    const TableSet **covering; /* room for every set */
    size_t *source_of;         /* for each set, its place among the span's sources */
    DoubleArray edges;         /* cm-1: where a set starts, or has just ended */
    size_t source_count, start_count, term_count;
    size_t span_capacity, source_capacity, start_capacity, term_capacity;
} Planner;

static fw_status use_band(Planner *planner, const TableBand *band, Warnings *warnings,
                          fw_error *error)
{
    const TableSumRequest *request = planner->request;
    UsedBand *used = &planner->bands[planner->band_count++];
    *used = (UsedBand){.band = band,
                       .amounts = calloc(request->slab_count + 1, sizeof(double)),
                       .covering = planner->covering + (band->sets - request->tables->sets.items)};
    if (used->amounts == NULL) {
        return OUT_OF_MEMORY(error);
    }
    fw_band_amounts(request, band, used->amounts, warnings);
    return FW_OK;
}

static fw_status choose_bands(Planner *planner, Warnings *warnings, fw_error *error)
{
    const Tables *tables = planner->request->tables;
    for (const TableBand *band = tables->bands; band < tables->bands + tables->band_count; band++) {
        if (band->high < planner->low || band->low > planner->high) {
            continue;
        }
        TRY(use_band(planner, band, warnings, error));
        for (size_t i = 0; i < band->set_count; i++) {
            TRY(fw_doubles_push(&planner->edges, band->sets[i].low, error));
            TRY(fw_doubles_push(&planner->edges, nextafter(band->sets[i].high, INFINITY), error));
        }
    }
    return FW_OK;
}

/* Within its range, a table of X-air already holds the pairs of X with N2 and with O2. */
static bool is_replaced(const Tables *tables, const TableBand *band, double wavenumber)
{
    if (!fw_table_band_is_pair(band)) {
        return false;
    }
    for (const TableBand *air = tables->bands; air < tables->bands + tables->band_count; air++) {
        if (air->low <= wavenumber && wavenumber <= air->high &&
            strcmp(air->partner, AIR_PARTNER) == 0 &&
            ((strcmp(air->gas, band->gas) == 0 && fw_default_dry_fraction(band->partner) > 0.0) ||
             (strcmp(air->gas, band->partner) == 0 && fw_default_dry_fraction(band->gas) > 0.0))) {
            return true;
        }
    }
    return false;
}

/* Range and grid may change with temperature within a band, so each span interpolates among the
 * sets that reach it. */
static void find_covering_sets(const Tables *tables, UsedBand *used, double wavenumber)
{
    const TableBand *band = used->band;
    used->covering_count = 0;
    for (const TableSet *set = band->sets; set < band->sets + band->set_count; set++) {
        if (set->low <= wavenumber && wavenumber <= set->high) {
            used->covering[used->covering_count++] = set;
        }
    }
    if (used->covering_count > 0 && is_replaced(tables, band, wavenumber)) {
        used->covering_count = 0;
    }
}

/* For now the term's source is the set's index among all sets. */
static fw_status add_terms(Planner *planner, const UsedBand *used, size_t s, fw_error *error)
{
    if (used->covering_count == 0 || !(used->amounts[s] > 0.0)) {
        return FW_OK;
    }
    const Slab *slab = &planner->request->slabs[s];
    const SetBlend blend = fw_table_sets_blend(used->covering, used->covering_count,
                                               slab->temperature, slab->pressure);
    if (!ARRAY_RESERVE(planner->sum->terms, planner->term_capacity,
                       planner->term_count + blend.count)) {
        return OUT_OF_MEMORY(error);
    }
    for (size_t i = 0; i < blend.count; i++) {
        const size_t set = (size_t)(blend.set[i] - planner->request->tables->sets.items);
        const double depth = blend.set[i]->peak * blend.share[i] * used->amounts[s];
        planner->sum->terms[planner->term_count++] =
            (TableTerm){.source = set, .depth = fmin(depth, DEEPEST_TABLE_TERM)};
        planner->source_of[set] = 0;
    }
    return FW_OK;
}

/* Numbers the sets that the span's terms use, in the bands' order, so that those on one grid
 * stay together. */
static fw_status number_sources(Planner *planner, TableSpan *span, size_t first_term,
                                fw_error *error)
{
    TableSum *sum = planner->sum;
    const TableSets *sets = &planner->request->tables->sets;
    for (size_t set = 0; set < sets->count; set++) {
        if (planner->source_of[set] == SIZE_MAX) {
            continue;
        }
        if (!fw_array_reserve((void *)&sum->sources, &planner->source_capacity,
                              planner->source_count + 1, sizeof(const TableSet *))) {
            return OUT_OF_MEMORY(error);
        }
        sum->sources[planner->source_count++] = &sets->items[set];
        planner->source_of[set] = span->source_count++;
    }
    for (size_t term = first_term; term < planner->term_count; term++) {
        sum->terms[term].source = planner->source_of[sum->terms[term].source];
    }
    return FW_OK;
}

static fw_status plan_span(Planner *planner, double low, double high, fw_error *error)
{
    TableSum *sum = planner->sum;
    const Tables *tables = planner->request->tables;
    if (!ARRAY_RESERVE(sum->spans, planner->span_capacity, sum->span_count + 1) ||
        !ARRAY_RESERVE(sum->term_start, planner->start_capacity,
                       planner->start_count + sum->slab_count + 1)) {
        return OUT_OF_MEMORY(error);
    }
    for (size_t b = 0; b < planner->band_count; b++) {
        find_covering_sets(tables, &planner->bands[b], low);
    }
    for (size_t set = 0; set < tables->sets.count; set++) {
        planner->source_of[set] = SIZE_MAX;
    }
    TableSpan span = {.low = low,
                      .high = high,
                      .first_source = planner->source_count,
                      .first_start = planner->start_count};
    size_t *start = sum->term_start + span.first_start;
    start[0] = planner->term_count;
    for (size_t s = 0; s < sum->slab_count; s++) {
        for (size_t b = 0; b < planner->band_count; b++) {
            TRY(add_terms(planner, &planner->bands[b], s, error));
        }
        start[s + 1] = planner->term_count;
    }
    TRY(number_sources(planner, &span, start[0], error));
    if (span.source_count > 0) {
        sum->spans[sum->span_count++] = span;
        planner->start_count += sum->slab_count + 1;
    }
    return FW_OK;
}

static int compare_edges(const void *left, const void *right)
{
    const double a = *(const double *)left;
    const double b = *(const double *)right;
    return (a > b) - (a < b);
}

static fw_status plan_spans(Planner *planner, Warnings *warnings, fw_error *error)
{
    TRY(choose_bands(planner, warnings, error));
    if (planner->edges.count == 0) {
        return FW_OK;
    }
    double *edge = planner->edges.values;
    qsort(edge, planner->edges.count, sizeof *edge, compare_edges);
    for (size_t i = 1; i < planner->edges.count; i++) {
        if (edge[i] > edge[i - 1] && edge[i] > planner->low && edge[i - 1] <= planner->high) {
            TRY(plan_span(planner, fmax(edge[i - 1], planner->low), edge[i], error));
        }
    }
    return FW_OK;
}

static fw_status plan_sets(const TableSumRequest *request, TableSum *sum, Warnings *warnings,
                           fw_error *error)
{
    const Tables *tables = request->tables;
    Planner planner = {.request = request,
                       .sum = sum,
                       .low = request->low * (1.0 - 1e-9),
                       .high = request->high * (1.0 + 1e-9),
                       .bands = calloc(tables->band_count + 1, sizeof(UsedBand)),
                       .covering = calloc(tables->sets.count + 1, sizeof(const TableSet *)),
                       .source_of = calloc(tables->sets.count + 1, sizeof(size_t))};
    const fw_status status =
        planner.bands != NULL && planner.covering != NULL && planner.source_of != NULL
            ? plan_spans(&planner, warnings, error)
            : OUT_OF_MEMORY(error);
    for (size_t b = 0; b < planner.band_count; b++) {
        free(planner.bands[b].amounts);
    }
    free(planner.bands);
    free((void *)planner.covering);
    free(planner.source_of);
    free(planner.edges.values);
    return status;
}

fw_status fw_table_sum_create(const TableSumRequest *request, TableSum **sum, Warnings *warnings,
                              fw_error *error)
{
    *sum = NULL;
    TRY(fw_tables_check_range(request->tables, request->high, error));
    TableSum *made = calloc(1, sizeof *made);
    if (made == NULL) {
        return OUT_OF_MEMORY(error);
    }
    made->isa = request->isa;
    made->slab_count = request->slab_count;
    fw_status status = plan_continuum(request, &made->continuum, warnings, error);
    if (status == FW_OK) {
        status = plan_sets(request, made, warnings, error);
    }
    if (status != FW_OK) {
        fw_table_sum_destroy(made);
        return status;
    }
    *sum = made;
    return FW_OK;
}

void fw_table_sum_destroy(TableSum *sum)
{
    if (sum == NULL) {
        return;
    }
    free(sum->continuum.depth);
    free(sum->spans);
    free((void *)sum->sources);
    free(sum->term_start);
    free(sum->terms);
    free(sum);
}

void fw_table_sum_add(const TableSum *sum, const double *wavenumber, const Block *depth)
{
    const unsigned mode = fw_subnormals_off();
    KERNEL_SELECT(fw_table_add, sum->isa, depth->single)(sum, wavenumber, depth);
    fw_subnormals_restore(mode);
}
