/* Isotopologues as gases of their own.
 *
 * A gas is split into parts: each isotopologue that has its own amount, and the rest. Each part is
 * an absorber, right by itself. But the models couple lines across isotopologues, so where a sum
 * has several parts of one gas, it sums the whole gas once, with each isotopologue's lines scaled
 * to its amount. At natural amounts that is the unsplit gas. */
#ifndef FARWING_ABSORPTION_ISOTOPOLOGUES_H
#define FARWING_ABSORPTION_ISOTOPOLOGUES_H

#include "absorption/line_sum.h"
#include "base/isotopologue.h"

typedef struct {
    const Isotopologue *parts[MAX_ISOTOPOLOGUES]; /* null for the rest of the gas */
    size_t count;
} GasParts;

/* As fw_absorber_create, for each part. An isotopologue absorbs for each molecule of its own, and
 * the rest for each molecule of the natural gas. Destroy every one that is not null, also after a
 * failure, and use none after that. */
fw_status fw_absorbers_split(const LineList *lines, const ModelOptions *options,
                             const GasParts *parts, const double range[2], Absorber **absorbers,
                             Warnings *warnings, fw_error *error);

/* The molecules that a part stands for, for each in its column: 1 for an isotopologue, and less
 * for the rest. 0 for a gas that is not split. */
double fw_part_molecules(const Absorber *absorber);

/* A request in which the first part of each gas stands for all of them. Starts zeroed. */
typedef struct {
    LineSumRequest request;
    const Absorber **gases;
    Slab *slabs;
    double *columns, *enrichment;
} JoinedRequest;

/* Free it also after a failure. */
fw_status fw_request_join(const LineSumRequest *request, JoinedRequest *joined, fw_error *error);
void fw_joined_request_free(JoinedRequest *joined);

/* What a gas's isotopologues are multiplied by in a slab, by number; null for nothing. */
static inline const double *fw_enrichment(const LineSumRequest *request, size_t slab, size_t gas)
{
    return request->enrichment != NULL
               ? request->enrichment + (slab * request->gas_count + gas) * MAX_ISOTOPOLOGUES
               : NULL;
}

/* Multiplies a number for each of the list's slots by that, and gives in `oxygen` the factors for
 * fw_oxygen_terms. */
void fw_enrich(const Absorber *absorber, const double *enrichment, double *by_slot,
               double oxygen[2]);

#endif
