#include "optics/lookup/lattice.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"

/* The coordinate of pressure is ln(p (p + KNEE)), with a spacing of 1. So nodes are twice as dense
 * in the troposphere, where pressure sets the lines' shapes and most of the flux arises. */
#define KNEE 0.1                  /* atm */
#define TEMPERATURE_SPACING 0.11  /* in ln T */
#define CENTRAL_TEMPERATURE 250.0 /* K, of one node */
/* The most that any line's width changes from one node of an amount to the next. Water takes a
 * parabola, since its amounts span many nodes. A gas that broadens little more than air takes a
 * straight line, and seldom leaves one interval. */
#define PARABOLA_SPACING 0.25
#define LINE_SPACING 0.025
#define MOST_SENSITIVITY_FOR_LINE 3.0

/* Beyond these bounds, the nodes around a state could lie outside the partition sums' tables or
 * cost far more than it. */
#define LEAST_PRESSURE 1e-14 /* atm */
#define MOST_PRESSURE 200.0
#define COLDEST 50.0 /* K */
#define HOTTEST 750.0
#define MOST_SENSITIVITY 1000.0

enum {
    COARSEST_SPACING = 8 << LATTICE_LEVELS /* in the units of keys, which also place the probes */
};

static size_t slot_of(const LatticeKeys *keys, const LatticeKey *key)
{
    uint64_t hash =
        ((uint64_t)key->gas * 64 + (uint64_t)key->grade) * 1024 + (uint64_t)key->spacing;
    for (size_t axis = 0; axis < LATTICE_AXES; axis++) {
        hash = (hash + (uint64_t)key->first[axis] * 4 + (uint64_t)key->count[axis]) *
               0x9E3779B97F4A7C15U;
    }
    size_t slot = (hash >> 32) & (keys->slot_count - 1);
    while (keys->slots[slot] != 0 &&
           memcmp(&keys->keys[keys->slots[slot] - 1], key, sizeof *key) != 0) {
        slot = (slot + 1) & (keys->slot_count - 1);
    }
    return slot;
}

size_t fw_keys_find(const LatticeKeys *keys, const LatticeKey *key)
{
    const uint32_t found = keys->count > 0 ? keys->slots[slot_of(keys, key)] : 0;
    return found > 0 ? found - 1 : keys->count;
}

static fw_status make_room(LatticeKeys *keys, fw_error *error)
{
    if (!ARRAY_RESERVE(keys->keys, keys->capacity, keys->count + 1)) {
        return OUT_OF_MEMORY(error);
    }
    if (2 * keys->count < keys->slot_count) {
        return FW_OK;
    }
    const size_t count = keys->slot_count > 0 ? 2 * keys->slot_count : 256;
    uint32_t *slots = calloc(count, sizeof *slots);
    if (slots == NULL) {
        return OUT_OF_MEMORY(error);
    }
    free(keys->slots);
    keys->slots = slots;
    keys->slot_count = count;
    for (size_t i = 0; i < keys->count; i++) {
        slots[slot_of(keys, &keys->keys[i])] = (uint32_t)i + 1;
    }
    return FW_OK;
}

fw_status fw_keys_add(LatticeKeys *keys, const LatticeKey *key, size_t *number, fw_error *error)
{
    *number = fw_keys_find(keys, key);
    if (*number == keys->count) {
        TRY(make_room(keys, error));
        keys->keys[keys->count] = *key;
        keys->slots[slot_of(keys, key)] = (uint32_t)++keys->count;
    }
    return FW_OK;
}

void fw_keys_free(LatticeKeys *keys)
{
    free(keys->keys);
    free(keys->slots);
    *keys = (LatticeKeys){0};
}

/* Twice the mean covers all but a few faint lines, some of which have next to no width in air. */
static double usual_self_broadening(const LineList *lines)
{
    double changes = 0;
    double widths = 0;
    for (size_t n = 0; n < lines->count; n++) {
        const double weight = sqrt(lines->weight[n]);
        changes += weight * fabsf(lines->self_width[n] - lines->air_width[n]);
        widths += weight * lines->air_width[n];
    }
    const double usual = changes > 0 ? 2 * changes / widths : 0;
    /* The further columns of a HAPI table have their own values for self-broadening. */
    return lines->shape[0][0] != NULL ? 2 * usual + 1 : usual;
}

fw_status fw_lattice_create(const Spectroscopy *spectroscopy, double allowance, Lattice *lattice,
                            fw_error *error)
{
    *lattice = (Lattice){spectroscopy->absorbers, spectroscopy->absorber_count, spectroscopy->isa,
                         calloc(spectroscopy->absorber_count + 1, sizeof(double)), allowance};
    if (lattice->self_broadening == NULL) {
        return OUT_OF_MEMORY(error);
    }
    for (size_t gas = 0; gas < spectroscopy->absorber_count; gas++) {
        lattice->self_broadening[gas] = usual_self_broadening(&spectroscopy->absorbers[gas]->lines);
    }
    return FW_OK;
}

void fw_lattice_free(Lattice *lattice)
{
    free(lattice->self_broadening);
    *lattice = (Lattice){0};
}

/* The most that a width changes, relatively, by the mole fraction along an axis. */
static double sensitivity_along(const Lattice *lattice, size_t gas, size_t axis)
{
    return axis == ALONG_SELF ? lattice->self_broadening[gas]
                              : lattice->absorbers[gas]->sensitivity[axis - ALONG_PERTURBER];
}

static double amount_along(const Slab *slab, size_t gas, size_t axis)
{
    return axis == ALONG_SELF ? slab->fraction[gas] : slab->perturber[axis - ALONG_PERTURBER];
}

/* How many of the coarsest intervals lie between the mole fractions 0 and 1. */
static double intervals_for(double sensitivity)
{
    const bool straight = sensitivity <= MOST_SENSITIVITY_FOR_LINE;
    return fmax(1, ceil(sensitivity / (straight ? LINE_SPACING : PARABOLA_SPACING)));
}

/* Lagrange's weights for nodes at 0, 1 and so on. */
static void set_weights(double place, int count, double *weight)
{
    for (int node = 0; node < count; node++) {
        double above = 1;
        double below = 1;
        for (int other = 0; other < count; other++) {
            above *= other != node ? place - other : 1;
            below *= other != node ? node - other : 1;
        }
        weight[node] = above / below;
    }
}

/* Widths change so little from node to node that amounts are refined only at every other level. */
static int32_t spacing_along(const LatticeKey *cell, size_t axis)
{
    const bool odd = cell->spacing == COARSEST_SPACING / 2 || cell->spacing == COARSEST_SPACING / 8;
    return axis >= ALONG_SELF && odd ? 2 * cell->spacing : cell->spacing;
}

/* Where a slab lies along an axis, in the cell's spacing. */
static double place_along(const Lattice *lattice, const Slab *slab, const LatticeKey *cell,
                          size_t axis)
{
    const double refinement = (double)COARSEST_SPACING / spacing_along(cell, axis);
    if (axis == ALONG_PRESSURE) {
        return refinement * log(slab->pressure * (slab->pressure + KNEE));
    }
    if (axis == ALONG_TEMPERATURE) {
        return refinement * log(slab->temperature / CENTRAL_TEMPERATURE) / TEMPERATURE_SPACING;
    }
    const size_t gas = (size_t)cell->gas;
    return refinement * amount_along(slab, gas, axis) *
           intervals_for(sensitivity_along(lattice, gas, axis));
}

static void set_axis(LatticeKey *cell, size_t axis, double first, int count)
{
    cell->first[axis] = (int32_t)first * spacing_along(cell, axis);
    cell->count[axis] = count;
}

/* The logarithm of a line's shape changes by at most that of its width, and bends by at most 1. */
static bool set_amount(const Lattice *lattice, const Slab *slab, size_t axis, LatticeKey *cell)
{
    const double amount = amount_along(slab, (size_t)cell->gas, axis);
    const double sensitivity = sensitivity_along(lattice, (size_t)cell->gas, axis);
    const double allowance = lattice->allowance / (1 << cell->strictness);
    if (amount * sensitivity <= allowance) {
        set_axis(cell, axis, 0, 1);
        return true;
    }
    if (!(amount <= 1 && sensitivity <= MOST_SENSITIVITY)) {
        return false;
    }
    const double intervals =
        intervals_for(sensitivity) * COARSEST_SPACING / spacing_along(cell, axis);
    const double place = place_along(lattice, slab, cell, axis);
    const double step = sensitivity / intervals;
    if (0.5 * step * step * fmin(place, 0.25) <= allowance || intervals < 2) {
        set_axis(cell, axis, fmin(floor(place), intervals - 1), 2);
    } else {
        set_axis(cell, axis, fmax(0, fmin(floor(place - 0.5), intervals - 2)), 3);
    }
    return true;
}

bool fw_lattice_cell(const Lattice *lattice, const Slab *slab, int level, LatticeKey *cell)
{
    if (lattice->absorbers[cell->gas]->whole != NULL) {
        return false; /* its lines are coupled with those of the gas's other isotopologues */
    }
    if (!(slab->pressure >= LEAST_PRESSURE && slab->pressure <= MOST_PRESSURE &&
          slab->temperature >= COLDEST && slab->temperature <= HOTTEST)) {
        return false;
    }
    cell->spacing = COARSEST_SPACING >> level;
    for (size_t axis = 0; axis < LATTICE_AXES; axis++) {
        if (axis < ALONG_SELF) {
            set_axis(cell, axis, floor(place_along(lattice, slab, cell, axis)) - 1, 4);
        } else if (!set_amount(lattice, slab, axis, cell)) {
            return false;
        }
    }
    return fw_cell_node_count(cell) <= MOST_CELL_NODES;
}

void fw_lattice_weigh(const Lattice *lattice, const Slab *slab, Stencil *stencil)
{
    const LatticeKey *cell = &stencil->cell;
    for (size_t axis = 0; axis < LATTICE_AXES; axis++) {
        const double place = cell->count[axis] > 1 ? place_along(lattice, slab, cell, axis) : 0;
        set_weights(place - (double)cell->first[axis] / spacing_along(cell, axis),
                    cell->count[axis], stencil->weight[axis]);
    }
}

LatticeKey fw_cell_surroundings(const LatticeKey *cell)
{
    LatticeKey wide = {cell->gas, cell->grade, cell->strictness, .spacing = 4 * COARSEST_SPACING};
    for (size_t axis = 0; axis < LATTICE_AXES; axis++) {
        const double corner = floor((double)(cell->first[axis] + cell->spacing) / wide.spacing);
        set_axis(&wide, axis, axis < ALONG_SELF ? corner : 0, axis < ALONG_SELF ? 2 : 1);
    }
    return wide;
}

size_t fw_cell_node_count(const LatticeKey *cell)
{
    size_t count = 1;
    for (size_t axis = 0; axis < LATTICE_AXES; axis++) {
        count *= (size_t)cell->count[axis];
    }
    return count;
}

/* The first axis runs fastest. */
LatticeKey fw_cell_node(const LatticeKey *cell, size_t index)
{
    LatticeKey node = {.gas = cell->gas, .grade = cell->grade, .strictness = cell->strictness};
    for (size_t axis = 0; axis < LATTICE_AXES; axis++) {
        const size_t count = (size_t)cell->count[axis];
        node.first[axis] = cell->first[axis] + (int32_t)(index % count) * spacing_along(cell, axis);
        index /= count;
    }
    return node;
}

void fw_stencil_weights(const Stencil *stencil, double factor, float *weights)
{
    double product[MOST_CELL_NODES];
    product[0] = factor;
    size_t count = 1;
    for (size_t axis = 0; axis < LATTICE_AXES; axis++) {
        for (size_t node = (size_t)stencil->cell.count[axis]; node-- > 0;) {
            for (size_t i = 0; i < count; i++) {
                product[node * count + i] = product[i] * stencil->weight[axis][node];
            }
        }
        count *= (size_t)stencil->cell.count[axis];
    }
    for (size_t i = 0; i < count; i++) {
        weights[i] = (float)product[i];
    }
}

size_t fw_cell_corner(const LatticeKey *cell, size_t corner)
{
    return 1 + corner % 2 + (size_t)cell->count[ALONG_PRESSURE] * (1 + corner / 2);
}

/* A cubic errs most in the middle of its cell, and nearly as much an eighth off it. One probe lies
 * off the middle in pressure. The other lies on a node of temperature, so that the errors of the
 * two axes cannot cancel in both. A parabola errs most half way between two nodes. */
LatticeKey fw_cell_probe(const LatticeKey *cell, size_t probe, Stencil *stencil)
{
    static const int eighths[CELL_PROBES][ALONG_SELF + 1] = {{11, 12, 4}, {13, 8, 8}};
    LatticeKey point = {.gas = cell->gas, .grade = cell->grade, .strictness = cell->strictness};
    stencil->cell = *cell;
    for (size_t axis = 0; axis < LATTICE_AXES; axis++) {
        const int place =
            cell->count[axis] > 2 ? eighths[probe][axis < ALONG_SELF ? axis : ALONG_SELF] : 0;
        point.first[axis] = cell->first[axis] + place * spacing_along(cell, axis) / 8;
        set_weights(place / 8.0, cell->count[axis], stencil->weight[axis]);
    }
    return point;
}

Slab fw_lattice_slab(const Lattice *lattice, const LatticeKey *point, double *fraction)
{
    double place[LATTICE_AXES];
    for (size_t axis = 0; axis < LATTICE_AXES; axis++) {
        place[axis] = (double)point->first[axis] / COARSEST_SPACING;
        if (axis >= ALONG_SELF) {
            place[axis] /= intervals_for(sensitivity_along(lattice, (size_t)point->gas, axis));
        }
    }
    const double product = exp(place[ALONG_PRESSURE]);
    *fraction = place[ALONG_SELF];
    Slab slab = {.pressure = 2 * product / (KNEE + sqrt(KNEE * KNEE + 4 * product)),
                 .temperature =
                     CENTRAL_TEMPERATURE * exp(place[ALONG_TEMPERATURE] * TEMPERATURE_SPACING),
                 .fraction = fraction};
    memcpy(slab.perturber, place + ALONG_PERTURBER, sizeof slab.perturber);
    return slab;
}
