#include "optics/sharing.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define ROUNDING 1e-12 /* relative: columns and fractions this close count as equal */

/* The parts of the allowance for small changes of pressure and temperature. A line's strength can
 * change thirty times as fast as the temperature. The rest is for the broadening gases. */
#define PRESSURE_SHARE 0.05
#define TEMPERATURE_SHARE (0.05 / 30)
#define BROADENING_SHARE 0.9

enum {
    UNSHARED = -1
};

double fw_self_broadening(const LineList *lines)
{
    float most = 0;
    for (size_t line = 0; line < lines->count; line++) {
        const float air = lines->air_width[line];
        const float change = fabsf(lines->self_width[line] - air);
        if (change > most * air) {
            most = change / air; /* infinite for a line that only its own gas broadens */
        }
    }
    /* The further columns of a HAPI table have their own values for self-broadening. */
    return lines->shape[0][0] != NULL ? 2 * most + 1 : most;
}

static bool near(double a, double b, double relative)
{
    return fabs(a - b) <= fmax(relative, ROUNDING) * fabs(a);
}

static bool same_conditions(const SharingRequest *request, const Slabs *first, const Slabs *other,
                            size_t layer)
{
    if (layer >= first->count || first->air_column[layer] == 0 || other->air_column[layer] == 0) {
        return false;
    }
    const Slab *a = &first->slabs[layer];
    const Slab *b = &other->slabs[layer];
    return near(a->pressure, b->pressure, PRESSURE_SHARE * request->allowance) &&
           near(a->temperature, b->temperature, TEMPERATURE_SHARE * request->allowance);
}

static bool related(const SharingRequest *request, const Slabs *first, const Slabs *other)
{
    size_t same = 0;
    for (size_t layer = 0; layer < other->count; layer++) {
        same += same_conditions(request, first, other, layer);
    }
    return 4 * same > other->count;
}

/* The sensitivity may be infinite. */
static double width_change(double fraction, double other, double sensitivity)
{
    return near(fraction, other, 0) ? 0 : fabs(fraction - other) * sensitivity;
}

/* What multiplies a gas's optical depth in the first state's layer to give the other's; 0 if
 * nothing does. */
static double own_ratio(const SharingRequest *request, const Slabs *first, const Slabs *other,
                        size_t layer, size_t gas)
{
    if (!same_conditions(request, first, other, layer)) {
        return 0;
    }
    const Slab *a = &first->slabs[layer];
    const Slab *b = &other->slabs[layer];
    double change = width_change(a->fraction[gas], b->fraction[gas], request->self_broadening[gas]);
    for (Perturber p = 0; request->absorbers != NULL && p < PERTURBER_COUNT; p++) {
        change +=
            width_change(a->perturber[p], b->perturber[p], request->absorbers[gas]->sensitivity[p]);
    }
    const bool same_widths = change <= BROADENING_SHARE * request->allowance;
    return same_widths && a->column[gas] > 0 ? b->column[gas] / a->column[gas] : 0;
}

/* The parts of one gas are summed together, so they are shared together or not at all. */
static double ratio(const SharingRequest *request, const Slabs *first, const Slabs *other,
                    size_t layer, size_t gas)
{
    const double own = own_ratio(request, first, other, layer, gas);
    const Absorber *whole = request->absorbers != NULL ? request->absorbers[gas]->whole : NULL;
    for (size_t part = 0; whole != NULL && part < request->gas_count; part++) {
        if (request->absorbers[part]->whole == whole &&
            !near(own, own_ratio(request, first, other, layer, part), 0)) {
            return 0;
        }
    }
    return own;
}

static const Slabs *state_of(const SharingRequest *request, const Family *family, size_t member)
{
    return &request->states[family->members[member].state];
}

/* Whether another member can use any of the first's optical depth of this gas. */
static bool is_useful(const SharingRequest *request, const Family *family, size_t gas)
{
    for (size_t m = 1; m < family->member_count; m++) {
        const Slabs *other = state_of(request, family, m);
        for (size_t layer = 0; layer < other->count; layer++) {
            if (ratio(request, state_of(request, family, 0), other, layer, gas) > 0) {
                return true;
            }
        }
    }
    return false;
}

/* Two gases can be in one part if they always have the same ratio where the first has both. */
static bool go_together(const SharingRequest *request, const Family *family, size_t gas,
                        size_t partner)
{
    const Slabs *first = state_of(request, family, 0);
    for (size_t m = 1; m < family->member_count; m++) {
        const Slabs *other = state_of(request, family, m);
        for (size_t layer = 0; layer < other->count && layer < first->count; layer++) {
            const double *column = first->slabs[layer].column;
            if (column[gas] > 0 && column[partner] > 0 &&
                !near(ratio(request, first, other, layer, gas),
                      ratio(request, first, other, layer, partner), 0)) {
                return false;
            }
        }
    }
    return true;
}

static void assign_parts(const SharingRequest *request, Family *family, int *part_of)
{
    for (size_t gas = 0; gas < request->gas_count; gas++) {
        part_of[gas] = UNSHARED;
        if (!is_useful(request, family, gas)) {
            continue;
        }
        bool barred[MOST_SHARED_PARTS + 1] = {false};
        for (size_t partner = 0; partner < gas; partner++) {
            if (part_of[partner] != UNSHARED && !go_together(request, family, gas, partner)) {
                barred[part_of[partner]] = true;
            }
        }
        size_t part = 0;
        while (barred[part]) {
            part++;
        }
        if (part < MOST_SHARED_PARTS) {
            part_of[gas] = (int)part;
            family->part_count += part == family->part_count;
        }
    }
}

/* Fills in a member's factors, and takes what they stand for out of its own slabs. */
static void share_out(const SharingRequest *request, Family *family, const int *part_of,
                      Member *member)
{
    const Slabs *first = state_of(request, family, 0);
    const Slabs *state = &request->states[member->state];
    for (size_t layer = 0; layer < state->count; layer++) {
        double *own = member->own.column + layer * state->gas_count;
        bool needs_own = false;
        for (size_t gas = 0; gas < request->gas_count; gas++) {
            const double factor =
                part_of[gas] != UNSHARED ? ratio(request, first, state, layer, gas) : 0;
            if (factor > 0) {
                member->factor[(size_t)part_of[gas] * state->count + layer] = factor;
                own[gas] = 0;
            }
            needs_own |= own[gas] > 0;
        }
        size_t terms = needs_own;
        for (size_t part = 0; part < family->part_count; part++) {
            terms += member->factor[part * state->count + layer] > 0;
        }
        const double floor = state->slabs[layer].floor / fmax(1, (double)terms);
        member->own.slabs[layer].floor = floor;
        for (size_t part = 0; part < family->part_count; part++) {
            const double factor = member->factor[part * state->count + layer];
            if (factor > 0) {
                double *lowest = &family->parts[part].slabs[layer].floor;
                *lowest = fmin(*lowest, floor / factor);
            }
        }
    }
}

static fw_status make_parts(const SharingRequest *request, Family *family, int *part_of,
                            fw_error *error)
{
    assign_parts(request, family, part_of);
    const Slabs *first = state_of(request, family, 0);
    for (size_t part = 0; part < family->part_count; part++) {
        Slabs *slabs = &family->parts[part];
        TRY(fw_slabs_copy(first, slabs, error));
        for (size_t i = 0; i < first->count * first->gas_count; i++) {
            const size_t gas = i % first->gas_count;
            if (gas >= request->gas_count || part_of[gas] != (int)part) {
                slabs->column[i] = 0;
            }
        }
    }
    for (size_t m = 0; m < family->member_count; m++) {
        Member *member = &family->members[m];
        TRY(fw_slabs_copy(state_of(request, family, m), &member->own, error));
        member->factor = calloc(family->part_count * member->own.count + 1, sizeof(double));
        if (member->factor == NULL) {
            return OUT_OF_MEMORY(error);
        }
        share_out(request, family, part_of, member);
    }
    return FW_OK;
}

static fw_status join_family(const SharingRequest *request, size_t state, Sharing *sharing,
                             fw_error *error)
{
    Family *family = sharing->families;
    while (family->member_count > 0 &&
           !related(request, state_of(request, family, 0), &request->states[state])) {
        family++;
    }
    Member *members = realloc(family->members, (family->member_count + 1) * sizeof *members);
    if (members == NULL) {
        return OUT_OF_MEMORY(error);
    }
    sharing->count += family->member_count == 0;
    family->members = members;
    family->members[family->member_count++] = (Member){.state = state};
    return FW_OK;
}

fw_status fw_sharing_create(const SharingRequest *request, Sharing *sharing, fw_error *error)
{
    *sharing = (Sharing){.families = calloc(request->state_count, sizeof(Family))};
    int *part_of = calloc(request->gas_count + 1, sizeof *part_of);
    fw_status status = sharing->families == NULL || part_of == NULL ? OUT_OF_MEMORY(error) : FW_OK;
    for (size_t state = 0; state < request->state_count && status == FW_OK; state++) {
        status = join_family(request, state, sharing, error);
    }
    for (size_t f = 0; f < sharing->count && status == FW_OK; f++) {
        status = make_parts(request, &sharing->families[f], part_of, error);
    }
    free(part_of);
    return status;
}

void fw_sharing_free(Sharing *sharing)
{
    for (size_t f = 0; f < sharing->count; f++) {
        Family *family = &sharing->families[f];
        for (size_t m = 0; m < family->member_count; m++) {
            fw_slabs_free(&family->members[m].own);
            free(family->members[m].factor);
        }
        for (size_t part = 0; part < family->part_count; part++) {
            fw_slabs_free(&family->parts[part]);
        }
        free(family->members);
    }
    free(sharing->families);
    *sharing = (Sharing){0};
}
