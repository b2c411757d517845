#include "absorption/direct.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "absorption/bands.h"
#include "absorption/coupling.h"
#include "absorption/direct/term_sum.h"
#include "absorption/isotopologues.h"
#include "absorption/oxygen.h"
#include "base/constants.h"

#define MIXING_ACCURACY 1e-13

/* What is kept of one gas in one slab. Nothing here grows with the length of the line list. */
typedef struct {
    const Absorber *absorber;
    GasConditions state;
    double tolerance, floor; /* the request's and the slab's: they say what clipping matters */
    EigenLines *eigen;       /* for each group, under `diagonal` */
    bool *first_order_fails; /* for each group, under the Rosenkranz models */
} Entry;

struct DirectSum {
    size_t slab_count;
    size_t gas_count;
    Entry *entries; /* by slab, then by gas */
    Isa isa;
};

/* The memory of one evaluation. */
typedef struct {
    const double *wavenumber;
    size_t count;
    Isa isa;
    Terms terms[BRANCH_COUNT]; /* any group but a band's branches takes the first */
    double complex *band;      /* C2 at each wavenumber */
    double complex *group;     /* one group's sum at each wavenumber */
    double *gas;               /* Re C of one gas */
    double *slab;              /* optical depth */
} Evaluation;

static Mixing mixing_of(const Entry *entry)
{
    return fw_model_traits(entry->absorber->options.kind)->mixing;
}

static fw_status diagonalize(Terms *terms, const ModelOptions *options, EigenLines *eigen,
                             fw_error *error)
{
    double *const centre = terms->shift;
    for (size_t n = 0; n < terms->count; n++) {
        centre[n] += terms->position[n];
    }
    const DiagonalInput input = {.count = terms->count,
                                 .weight = terms->real,
                                 .width = terms->width,
                                 .centre = centre,
                                 .doppler = terms->doppler};
    return fw_diagonalize(&input, options, eigen, error);
}

/* Leaves the mixing sums in place of the amplitudes' imaginary parts. */
static fw_status find_mixing_sums(Terms *terms, Isa isa, fw_error *error)
{
    return fw_mixing_sums(terms->position, terms->real, terms->count, MIXING_ACCURACY, isa,
                          terms->imag, error);
}

static fw_status prepare_groups(Entry *entry, Terms *terms, Isa isa, fw_error *error)
{
    const Absorber *absorber = entry->absorber;
    entry->eigen = calloc(absorber->group_count, sizeof *entry->eigen);
    entry->first_order_fails = calloc(absorber->group_count, sizeof *entry->first_order_fails);
    if (entry->eigen == NULL || entry->first_order_fails == NULL) {
        return OUT_OF_MEMORY(error);
    }
    for (size_t g = 0; g < absorber->group_count; g++) {
        TRY(fw_terms_from_group(terms, absorber, g, &entry->state, error));
        if (mixing_of(entry) == MIXING_EIGEN) {
            TRY(diagonalize(terms, &absorber->options, &entry->eigen[g], error));
        } else {
            TRY(find_mixing_sums(terms, isa, error));
            entry->first_order_fails[g] =
                fw_first_order_fails(terms->real, terms->imag, terms->count, terms->rate);
        }
    }
    return FW_OK;
}

static fw_status prepare_entries(DirectSum *sum, int threads, fw_error *error)
{
    fw_status status = FW_OK;
#pragma omp parallel for schedule(dynamic) num_threads(threads > 0 ? threads : 1)
    for (size_t e = 0; e < sum->slab_count * sum->gas_count; e++) {
        Entry *entry = &sum->entries[e];
        const Mixing mixing = mixing_of(entry);
        if (entry->state.column == 0.0 || mixing == MIXING_NONE || mixing == MIXING_CLOSED_FORM) {
            continue;
        }
        Terms terms = {0};
        fw_error own_error;
        const fw_status own_status = prepare_groups(entry, &terms, sum->isa, &own_error);
        fw_terms_free(&terms);
        if (own_status != FW_OK) {
#pragma omp critical(farwing_direct_error)
            {
                status = own_status;
                fw_error_set(error, "%s", own_error.message);
            }
        }
    }
    return status;
}

static fw_status fill_entries(DirectSum *sum, const LineSumRequest *request, Warnings *warnings,
                              fw_error *error)
{
    const size_t count = sum->slab_count * sum->gas_count;
    for (size_t e = 0; e < count; e++) {
        const Slab *slab = &request->slabs[e / sum->gas_count];
        const size_t gas = e % sum->gas_count;
        Entry *entry = &sum->entries[e];
        entry->absorber = request->gases[gas];
        entry->tolerance = request->tolerance;
        entry->floor = slab->floor;
        entry->state = (GasConditions){.pressure = slab->pressure,
                                       .temperature = slab->temperature,
                                       .fraction = slab->fraction[gas],
                                       .column = slab->column[gas]};
        memcpy(entry->state.perturber, slab->perturber, sizeof slab->perturber);
        if (entry->state.column != 0.0) {
            TRY(fw_line_list_partition_ratios(&entry->absorber->lines, slab->temperature,
                                              entry->state.partition, error));
            fw_enrich(entry->absorber, fw_enrichment(request, e / sum->gas_count, gas),
                      entry->state.partition, entry->state.oxygen);
        }
    }
    TRY(prepare_entries(sum, request->threads, error));
    for (size_t e = 0; e < count; e++) {
        const Entry *entry = &sum->entries[e];
        for (size_t g = 0; entry->first_order_fails != NULL && g < entry->absorber->group_count;
             g++) {
            if (entry->first_order_fails[g]) {
                fw_warn_first_order(warnings, entry->absorber, g);
            }
        }
    }
    return FW_OK;
}

fw_status fw_direct_sum_create(const LineSumRequest *request, DirectSum **sum, Warnings *warnings,
                               fw_error *error)
{
    *sum = NULL;
    DirectSum *made = malloc(sizeof *made);
    Entry *entries = calloc(request->slab_count * request->gas_count + 1, sizeof *entries);
    if (made == NULL || entries == NULL) {
        free(made);
        free(entries);
        return OUT_OF_MEMORY(error);
    }
    *made = (DirectSum){request->slab_count, request->gas_count, entries, request->isa};
    const fw_status status = fill_entries(made, request, warnings, error);
    if (status != FW_OK) {
        fw_direct_sum_destroy(made);
        return status;
    }
    *sum = made;
    return FW_OK;
}

void fw_direct_sum_destroy(DirectSum *sum)
{
    if (sum == NULL) {
        return;
    }
    for (size_t e = 0; e < sum->slab_count * sum->gas_count; e++) {
        Entry *entry = &sum->entries[e];
        for (size_t g = 0; entry->eigen != NULL && g < entry->absorber->group_count; g++) {
            fw_eigen_lines_free(&entry->eigen[g]);
        }
        free(entry->eigen);
        free(entry->first_order_fails);
    }
    free(sum->entries);
    free(sum);
}

static void sum_terms(Evaluation *work, const Terms *terms)
{
    for (size_t i = 0; i < work->count; i++) {
        work->group[i] = 0.0;
    }
    fw_terms_add(terms, work->isa, work->wavenumber, work->count, work->group);
}

static double complex closed_form(double complex sum, double feedback)
{
    const double complex denominator = 1.0 - feedback * sum;
    return denominator != 0.0 ? sum / denominator : 0.0; /* at the centre of a line with no width */
}

/* Adds Re C1 / (1 - feedback C1) to the gas, where C1 is the sum of the terms (Nordebo's eq. 79).
 */
static void add_terms(Evaluation *work, double feedback)
{
    sum_terms(work, work->terms);
    for (size_t i = 0; i < work->count; i++) {
        work->gas[i] += creal(closed_form(work->group[i], feedback));
    }
}

static fw_status add_group(Evaluation *work, const Entry *entry, size_t group, fw_error *error)
{
    Terms *terms = work->terms;
    TRY(fw_terms_from_group(terms, entry->absorber, group, &entry->state, error));
    if (terms->total <= 0.0 ||
        fw_group_has_no_width(&entry->absorber->options, terms->position, terms->count)) {
        return FW_OK;
    }
    switch (mixing_of(entry)) {
    case MIXING_NONE:
        add_terms(work, 0.0);
        break;
    case MIXING_CLOSED_FORM:
        add_terms(work, terms->rate / terms->total);
        break;
    case MIXING_FIRST_ORDER:
        TRY(find_mixing_sums(terms, work->isa, error));
        for (size_t n = 0; n < terms->count; n++) { /* Nordebo's eq. 40 */
            terms->imag[n] *= 2.0 * terms->rate * (terms->real[n] / terms->total);
        }
        add_terms(work, 0.0);
        break;
    case MIXING_EIGEN:
        for (size_t n = 0; n < entry->eigen[group].count; n++) {
            terms->real[entry->eigen[group].coupled[n]] = 0.0;
        }
        add_terms(work, 0.0);
        TRY(fw_terms_from_eigen_lines(terms, entry->absorber, &entry->eigen[group], &entry->state,
                                      error));
        add_terms(work, 0.0);
        break;
    }
    return FW_OK;
}

/* The formulas of bands.h. */
static fw_status add_band(Evaluation *work, const Entry *entry, size_t group, fw_error *error)
{
    const ModelOptions *options = &entry->absorber->options;
    const size_t count = entry->absorber->branch_count[group];
    BranchLines branches[BRANCH_COUNT] = {0};
    double weight[BRANCH_COUNT] = {0};
    for (size_t b = 0; b < count; b++) {
        Terms *terms = &work->terms[b];
        TRY(fw_terms_from_group(terms, entry->absorber, group + b, &entry->state, error));
        branches[b] = (BranchLines){terms->real, terms->width, terms->count};
        weight[b] = terms->total;
    }
    const BandFeedback feedback =
        fw_band_feedback(options, weight, count, fw_band_coupling_rate(options, branches, count));
    for (size_t b = 0; b < count; b++) {
        Terms *terms = &work->terms[b];
        for (size_t n = 0; n < terms->count; n++) {
            terms->width[n] += (feedback.band + feedback.branch[b]) * terms->real[n];
        }
        sum_terms(work, terms);
        for (size_t i = 0; i < work->count; i++) {
            work->band[i] =
                (b > 0 ? work->band[i] : 0.0) + closed_form(work->group[i], feedback.branch[b]);
        }
    }
    for (size_t i = 0; i < work->count; i++) {
        work->gas[i] += creal(closed_form(work->band[i], feedback.band));
    }
    return FW_OK;
}

static fw_status add_microwave_oxygen(Evaluation *work, const Entry *entry, fw_error *error)
{
    const GasConditions *state = &entry->state;
    EigenLine lines[OXYGEN_TERMS];
    fw_oxygen_terms(state->pressure, state->temperature, state->perturber[PERTURBER_H2O],
                    state->oxygen, entry->absorber->options.doppler, lines);
    const EigenLines eigen = {.count = OXYGEN_TERMS, .lines = lines};
    TRY(fw_terms_from_eigen_lines(work->terms, entry->absorber, &eigen, state, error));
    add_terms(work, 0.0);
    return FW_OK;
}

static void note_clipped(Clipped *clipped, double wavenumber)
{
    clipped->low = clipped->count == 0 ? wavenumber : fmin(clipped->low, wavenumber);
    clipped->high = clipped->count == 0 ? wavenumber : fmax(clipped->high, wavenumber);
    clipped->count++;
}

/* Nordebo's eq. 78 */
static fw_status add_gas(Evaluation *work, const Entry *entry, Clipped *clipped, fw_error *error)
{
    const ModelTraits *model = fw_model_traits(entry->absorber->options.kind);
    for (size_t i = 0; i < work->count; i++) {
        work->gas[i] = 0.0;
    }
    for (size_t g = 0; g < entry->absorber->group_count; g++) {
        const size_t branches = entry->absorber->branch_count[g];
        if (branches > 0) {
            TRY((branches > 1 ? add_band : add_group)(work, entry, g, error));
        }
    }
    if (model->microwave_oxygen) {
        TRY(add_microwave_oxygen(work, entry, error));
    }
    for (size_t i = 0; i < work->count; i++) {
        const double wavenumber = work->wavenumber[i];
        const double energy = SECOND_RADIATION * wavenumber / entry->state.temperature;
        const double radiation =
            wavenumber * (model->truncated ? tanh(energy / 2.0) : -expm1(-energy));
        const double cross_section = radiation * work->gas[i] / PI;
        const double depth = entry->state.column * cross_section;
        if (depth >= 0.0) {
            work->slab[i] += depth;
        } else if (clipped != NULL && model->mixing != MIXING_NONE && /* else only by rounding */
                   -depth > entry->tolerance * fmax(entry->floor, work->slab[i])) {
            note_clipped(clipped, wavenumber);
            clipped->deepest = fmax(clipped->deepest, -depth);
        }
    }
    return FW_OK;
}

static fw_status evaluate(const DirectSum *sum, Evaluation *work, const Block *depth,
                          Clipped *clipped, fw_error *error)
{
    for (size_t s = 0; s < sum->slab_count; s++) {
        for (size_t i = 0; i < work->count; i++) {
            work->slab[i] = 0.0;
        }
        for (size_t gas = 0; gas < sum->gas_count; gas++) {
            const Entry *entry = &sum->entries[s * sum->gas_count + gas];
            if (entry->state.column != 0.0) {
                TRY(add_gas(work, entry, clipped != NULL ? &clipped[gas] : NULL, error));
            }
        }
        for (size_t i = 0; i < work->count; i++) {
            fw_block_set(depth, s, i, work->slab[i]);
        }
    }
    return FW_OK;
}

fw_status fw_direct_sum_evaluate(const DirectSum *sum, const double *wavenumber, const Block *depth,
                                 Clipped *clipped, fw_error *error)
{
    if (depth->count == 0) {
        return FW_OK;
    }
    Evaluation work = {.wavenumber = wavenumber,
                       .count = depth->count,
                       .isa = sum->isa,
                       .band = calloc(depth->count, sizeof *work.band),
                       .group = calloc(depth->count, sizeof *work.group),
                       .gas = calloc(depth->count, sizeof *work.gas),
                       .slab = calloc(depth->count, sizeof *work.slab)};
    const fw_status status =
        work.band == NULL || work.group == NULL || work.gas == NULL || work.slab == NULL
            ? OUT_OF_MEMORY(error)
            : evaluate(sum, &work, depth, clipped, error);
    for (size_t b = 0; b < BRANCH_COUNT; b++) {
        fw_terms_free(&work.terms[b]);
    }
    free(work.band);
    free(work.group);
    free(work.gas);
    free(work.slab);
    return status;
}
