#include "absorption/isotopologues.h"

#include <stdlib.h>
#include <string.h>

#include "lines/line_table.h"

static void find_shares(const GasParts *parts, const Isotopologue *own, double *share)
{
    for (size_t number = 0; number < MAX_ISOTOPOLOGUES; number++) {
        share[number] = own == NULL;
    }
    for (size_t p = 0; p < parts->count; p++) {
        if (parts->parts[p] != NULL) {
            share[parts->parts[p]->number] = parts->parts[p] == own ? 1.0 / own->abundance : 0.0;
        }
    }
}

static fw_status copy_part(const LineList *lines, const double *share, LineList *part,
                           void **memory, fw_error *error)
{
    uint32_t *numbers = calloc(lines->count + 1, sizeof *numbers);
    if (numbers == NULL) {
        return OUT_OF_MEMORY(error);
    }
    size_t count = 0;
    for (size_t n = 0; n < lines->count; n++) {
        numbers[count] = (uint32_t)n;
        count += share[lines->slots[lines->slot[n]].number] > 0.0;
    }
    const fw_status status = fw_line_list_gather(lines, numbers, count, part, memory, error);
    free(numbers);
    TRY(status);
    for (size_t n = 0; n < count; n++) { /* the copy is the part's own */
        ((double *)part->weight)[n] *= share[part->slots[part->slot[n]].number];
    }
    return FW_OK;
}

typedef struct {
    const LineList *lines;
    const ModelOptions *options;
    const GasParts *parts;
    const double *range;
    Warnings *warnings;
} Splitting;

static fw_status make_part(const Splitting *splitting, const Isotopologue *own, Absorber **absorber,
                           fw_error *error)
{
    double share[MAX_ISOTOPOLOGUES];
    find_shares(splitting->parts, own, share);
    LineList part;
    void *memory = NULL;
    TRY(copy_part(splitting->lines, share, &part, &memory, error));
    part.gas = own != NULL ? own->gas.name : part.gas;
    const fw_status status =
        own != NULL && part.count == 0
            ? BAD_INPUT(error, "the lines of %s have none of %s; `farwing download %s` gets all",
                        splitting->lines->gas, part.gas, splitting->lines->gas)
            : fw_absorber_create(&part, splitting->options, splitting->range[0],
                                 splitting->range[1], absorber, splitting->warnings, error);
    if (status != FW_OK) {
        free(memory);
        return status;
    }
    (*absorber)->owned_part = memory;
    memcpy((*absorber)->share, share, sizeof share);
    return FW_OK;
}

fw_status fw_absorbers_split(const LineList *lines, const ModelOptions *options,
                             const GasParts *parts, const double range[2], Absorber **absorbers,
                             Warnings *warnings, fw_error *error)
{
    Splitting splitting = {lines, options, parts, range, warnings};
    if (parts->count == 1) {
        return parts->parts[0] == NULL ? fw_absorber_create(lines, options, range[0], range[1],
                                                            absorbers, warnings, error)
                                       : make_part(&splitting, parts->parts[0], absorbers, error);
    }
    Absorber *whole = NULL;
    TRY(fw_absorber_create(lines, options, range[0], range[1], &whole, warnings, error));
    const ModelOptions resolved = fw_model_resolve(options, lines);
    splitting.options = &resolved;
    splitting.warnings = NULL; /* the whole gas has said it all */
    const fw_status status = make_part(&splitting, parts->parts[0], absorbers, error);
    if (status != FW_OK) {
        fw_absorber_destroy(whole);
        return status;
    }
    absorbers[0]->whole = absorbers[0]->owned_whole = whole;
    for (size_t p = 1; p < parts->count; p++) {
        TRY(make_part(&splitting, parts->parts[p], &absorbers[p], error));
        absorbers[p]->whole = whole;
    }
    return FW_OK;
}

double fw_part_molecules(const Absorber *absorber)
{
    size_t count = 0;
    const Isotopologue *known = fw_isotopologues_of(absorber->lines.molecule, &count);
    double molecules = 0.0;
    bool split = false;
    for (const Isotopologue *part = known; part < known + count; part++) {
        molecules += part->abundance * absorber->share[part->number];
        split = split || absorber->share[part->number] != 1.0;
    }
    return split ? molecules : 0.0;
}

static bool absorbs(const LineSumRequest *request, size_t gas)
{
    for (size_t s = 0; s < request->slab_count; s++) {
        if (request->slabs[s].column[gas] > 0.0) {
            return true;
        }
    }
    return false;
}

/* Whether this is the first of several parts of a gas that absorb. */
static bool leads_parts(const LineSumRequest *request, size_t gas)
{
    const Absorber *whole = request->gases[gas]->whole;
    bool followed = false;
    for (size_t g = 0; whole != NULL && g < request->gas_count; g++) {
        if (g != gas && request->gases[g]->whole == whole && absorbs(request, g)) {
            if (g < gas) {
                return false;
            }
            followed = true;
        }
    }
    return followed && absorbs(request, gas);
}

static void join_parts(const LineSumRequest *request, size_t first, JoinedRequest *joined)
{
    const Absorber *whole = joined->gases[first] = request->gases[first]->whole;
    for (size_t s = 0; s < request->slab_count; s++) {
        double *column = joined->columns + s * request->gas_count;
        double *factor = joined->enrichment + (s * request->gas_count + first) * MAX_ISOTOPOLOGUES;
        double own[MAX_ISOTOPOLOGUES] = {0}; /* as columns of the natural gas */
        double total = 0.0;
        for (size_t g = first; g < request->gas_count; g++) {
            if (request->gases[g]->whole == whole) {
                for (size_t number = 0; number < MAX_ISOTOPOLOGUES; number++) {
                    own[number] += column[g] * request->gases[g]->share[number];
                }
                total += column[g];
                column[g] = 0.0;
            }
        }
        column[first] = total;
        for (size_t number = 0; number < MAX_ISOTOPOLOGUES && total > 0.0; number++) {
            factor[number] = own[number] / total;
        }
    }
}

static fw_status copy_request(const LineSumRequest *request, JoinedRequest *joined, fw_error *error)
{
    const size_t gases = request->gas_count;
    const size_t entries = request->slab_count * gases;
    joined->gases = (const Absorber **)calloc(gases, sizeof(Absorber *));
    joined->slabs = calloc(request->slab_count, sizeof *joined->slabs);
    joined->columns = calloc(entries, sizeof *joined->columns);
    joined->enrichment = calloc(entries, MAX_ISOTOPOLOGUES * sizeof *joined->enrichment);
    if (joined->gases == NULL || joined->slabs == NULL || joined->columns == NULL ||
        joined->enrichment == NULL) {
        return OUT_OF_MEMORY(error);
    }
    memcpy((void *)joined->gases, (const void *)request->gases, gases * sizeof(Absorber *));
    for (size_t s = 0; s < request->slab_count; s++) {
        joined->slabs[s] = request->slabs[s];
        joined->slabs[s].column =
            memcpy(joined->columns + s * gases, request->slabs[s].column, gases * sizeof(double));
    }
    for (size_t i = 0; i < entries * MAX_ISOTOPOLOGUES; i++) {
        joined->enrichment[i] = 1.0;
    }
    joined->request.gases = joined->gases;
    joined->request.slabs = joined->slabs;
    joined->request.enrichment = joined->enrichment;
    return FW_OK;
}

fw_status fw_request_join(const LineSumRequest *request, JoinedRequest *joined, fw_error *error)
{
    joined->request = *request;
    for (size_t g = 0; g < request->gas_count; g++) {
        if (leads_parts(request, g)) {
            TRY(joined->gases == NULL ? copy_request(request, joined, error) : FW_OK);
            join_parts(request, g, joined);
        }
    }
    return FW_OK;
}

void fw_joined_request_free(JoinedRequest *joined)
{
    free((void *)joined->gases);
    free(joined->slabs);
    free(joined->columns);
    free(joined->enrichment);
}

void fw_enrich(const Absorber *absorber, const double *enrichment, double *by_slot,
               double oxygen[2])
{
    for (size_t s = 0; enrichment != NULL && s < absorber->lines.slot_count; s++) {
        by_slot[s] *= enrichment[absorber->lines.slots[s].number];
    }
    for (size_t number = 1; number <= 2; number++) {
        oxygen[number - 1] =
            absorber->share[number] * (enrichment != NULL ? enrichment[number] : 1.0);
    }
}
