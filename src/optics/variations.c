/* The provider that adds variations to any other. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "absorption/continua/tables.h"
#include "absorption/isotopologues.h"
#include "optics/difference_kernel.h"
#include "optics/optics.h"

/* K, over the root of the tolerance: 0.25 K by default. The provider's noise counts inversely, and
 * the curvature of ln(tau), about a part in 300 for each K, in proportion. */
#define WARMING 8.0
/* Of a gas's amount, to each side. A continuum's square is then exact, and lines good to 1e-4. */
#define GAS_STEP 0.05
/* Below this mole fraction, a gas changes its own and others' widths by 1e-3 at most, and its
 * optical depth is its own derivative. Water never does, since it has a continuum. */
#define TRACE_FRACTION 1e-3

/* A floor lets the line sum leave out a gas that hardly shows in the spectrum, such as ozone at
 * 950 cm-1. Its own Jacobian needs it all the same, so its floors are this much lower. */
#define GAS_FLOOR_SHARE 0.02

enum {
    NONE = -1
};

/* A variation is (changed - reference) * factor, where source 0 is the state itself. */
typedef struct {
    int changed, reference;
    double factor;
} Difference;

typedef struct {
    Optics *sources;
    int source_count;
    Difference *differences; /* one for each variation; null if it has none */
} VariedOptics;

typedef struct {
    Isa isa;
    size_t gas_count; /* with lines */
    size_t variation_count;
    size_t most_sources;
    size_t state_count;
    VariedOptics states[];
} Variations;

static bool is_water(const Spectroscopy *spectroscopy, size_t gas)
{
    return strcmp(spectroscopy->gases[gas], "H2O") == 0;
}

size_t fw_variations_blocks(const Spectroscopy *spectroscopy, const Variation *variations,
                            size_t count)
{
    size_t blocks = count;
    for (size_t v = 0; v < count; v++) {
        blocks += variations[v].kind == VARY_GAS && is_water(spectroscopy, variations[v].gas);
    }
    return blocks;
}

static double largest_fraction(const Slabs *slabs, size_t gas)
{
    double largest = 0;
    for (size_t layer = 0; layer < slabs->count; layer++) {
        largest = fmax(largest, slabs->slabs[layer].fraction[gas]);
    }
    return largest;
}

/* Whether both are one gas, or isotopologues of it. */
static bool same_molecule(const Spectroscopy *spectroscopy, size_t gas, size_t other)
{
    return gas == other ||
           (gas < spectroscopy->absorber_count && other < spectroscopy->absorber_count &&
            spectroscopy->absorbers[gas]->lines.molecule ==
                spectroscopy->absorbers[other]->lines.molecule);
}

static bool is_split(const Spectroscopy *spectroscopy, size_t gas)
{
    return gas < spectroscopy->absorber_count && spectroscopy->absorbers[gas]->whole != NULL;
}

/* A slab's fraction is that of all the gas's isotopologues. This gives one part's share of it. */
static double share_of_fraction(const Spectroscopy *spectroscopy, const Slabs *slabs, size_t layer,
                                size_t gas)
{
    const Slab *slab = &slabs->slabs[layer];
    const double whole = slab->fraction[gas] * slabs->air_column[layer];
    if (gas >= spectroscopy->absorber_count || !(whole > 0)) {
        return 1;
    }
    const double molecules = fw_part_molecules(spectroscopy->absorbers[gas]);
    return molecules > 0 ? molecules * slab->column[gas] / whole : 1;
}

static bool is_linear(const Spectroscopy *spectroscopy, const Slabs *slabs, size_t gas)
{
    return !is_water(spectroscopy, gas) && !is_split(spectroscopy, gas) &&
           largest_fraction(slabs, gas) < TRACE_FRACTION &&
           !fw_tables_collides(spectroscopy->tables, spectroscopy->gases[gas]);
}

static void leave_out(Slabs *slabs, size_t gas)
{
    for (size_t layer = 0; layer < slabs->count; layer++) {
        slabs->column[layer * slabs->gas_count + gas] = 0;
    }
}

static void keep_only(const Spectroscopy *spectroscopy, size_t kept, Slabs *slabs)
{
    for (size_t gas = 0; gas < slabs->gas_count; gas++) {
        if (gas != kept) {
            leave_out(slabs, gas);
        }
    }
    slabs->only_gas = spectroscopy->gases[kept];
}

/* Whether another gas's lines change with this one's amount. */
static bool responds(const Spectroscopy *spectroscopy, const Slabs *slabs, size_t other, size_t gas,
                     bool dilutes)
{
    if (other >= spectroscopy->absorber_count) {
        return false;
    }
    bool broadened = same_molecule(spectroscopy, gas, other) ||
                     (dilutes && largest_fraction(slabs, other) >= TRACE_FRACTION);
    for (Perturber p = 0; p < PERTURBER_COUNT; p++) {
        broadened |= spectroscopy->absorbers[other]->sensitivity[p] > 0 &&
                     strcmp(fw_perturber_name(p), spectroscopy->gases[gas]) == 0;
    }
    return broadened;
}

static void scale_fraction(const Spectroscopy *spectroscopy, Slabs *slabs, size_t layer, size_t gas,
                           double factor)
{
    slabs->fraction[layer * slabs->gas_count + gas] *= factor;
    for (Perturber p = 0; p < PERTURBER_COUNT; p++) {
        if (strcmp(fw_perturber_name(p), spectroscopy->gases[gas]) == 0) {
            slabs->slabs[layer].perturber[p] *= factor;
        }
    }
}

/* The tables stay whole, since they cost little and any of them may depend on the gas. */
static void change_gas(const Spectroscopy *spectroscopy, size_t gas, double change, bool dry,
                       Slabs *slabs)
{
    const bool dilutes = dry && is_water(spectroscopy, gas);
    for (size_t other = 0; other < slabs->gas_count; other++) {
        if (other != gas && !responds(spectroscopy, slabs, other, gas, dilutes)) {
            leave_out(slabs, other);
        }
    }
    for (size_t layer = 0; layer < slabs->count; layer++) {
        const double growth = dilutes ? 1 + change * slabs->slabs[layer].fraction[gas] : 1;
        const double rise = 1 + change * share_of_fraction(spectroscopy, slabs, layer, gas);
        slabs->air_column[layer] *= growth;
        slabs->column[layer * slabs->gas_count + gas] *= 1 + change;
        for (size_t other = 0; other < slabs->gas_count; other++) {
            scale_fraction(spectroscopy, slabs, layer, other,
                           (same_molecule(spectroscopy, gas, other) ? rise : 1) / growth);
        }
    }
}

/* Returns whether any layer has a shift. */
static bool shift_layers(const Spectroscopy *spectroscopy, const double *shift, Slabs *slabs)
{
    bool any = false;
    for (size_t layer = 0; layer < slabs->count; layer++, shift += 1 + slabs->gas_count) {
        any |= shift[0] != 0;
        if (shift[0] == 0) {
            fw_slabs_empty_layer(slabs, layer);
        }
        slabs->slabs[layer].pressure *= exp(shift[0]);
        for (size_t gas = 0; gas < slabs->gas_count; gas++) {
            slabs->column[layer * slabs->gas_count + gas] *= exp(shift[1 + gas]);
            scale_fraction(spectroscopy, slabs, layer, gas, exp(shift[1 + gas]));
        }
    }
    return any;
}

static fw_status add_source(const OpticsRequest *request, size_t state, const Slabs *slabs,
                            VariedOptics *optics, int *source, Warnings *warnings, fw_error *error)
{
    OpticsRequest one = *request;
    one.states = slabs;
    one.like = &request->states[state];
    one.state_count = 1;
    one.variation_count = 0;
    one.anchoring_error = 0; /* each state would choose other anchors */
    *source = optics->source_count++;
    return fw_optics_create(&one, &optics->sources[*source], warnings, error);
}

/* `slabs` holds two copies of the state's. */
static fw_status plan_difference(const OpticsRequest *request, size_t state, Variation variation,
                                 Slabs slabs[2], VariedOptics *optics, Difference *difference,
                                 fw_error *error)
{
    const Spectroscopy *spectroscopy = request->spectroscopy;
    const VariedState *varied = &request->varied[state];
    *difference = (Difference){.factor = 1};
    if ((variation.kind == VARY_TEMPERATURE && !varied->warmed) ||
        (variation.kind == VARY_SHIFT && !shift_layers(spectroscopy, varied->shift, slabs))) {
        difference->reference = NONE; /* the state's own depth stands in for the undefined */
        return FW_OK;
    }
    for (size_t layer = 0; variation.kind == VARY_GAS && layer < slabs->count; layer++) {
        slabs[0].slabs[layer].floor *= GAS_FLOOR_SHARE;
        slabs[1].slabs[layer].floor *= GAS_FLOOR_SHARE;
    }
    if (variation.kind == VARY_TEMPERATURE) {
        const double warming = WARMING * sqrt(request->tolerance);
        for (size_t layer = 0; layer < slabs->count; layer++) {
            slabs->slabs[layer].temperature += warming;
        }
        difference->factor = 1 / warming;
    } else if (variation.kind == GAS_ALONE ||
               (variation.kind == VARY_GAS && is_linear(spectroscopy, slabs, variation.gas))) {
        keep_only(spectroscopy, variation.gas, slabs);
        difference->reference = NONE;
    } else if (variation.kind == VARY_GAS) {
        change_gas(spectroscopy, variation.gas, GAS_STEP, varied->dry, &slabs[0]);
        change_gas(spectroscopy, variation.gas, -GAS_STEP, varied->dry, &slabs[1]);
        difference->factor = 0.5 / GAS_STEP;
        TRY(add_source(request, state, &slabs[1], optics, &difference->reference, NULL, error));
    }
    return add_source(request, state, slabs, optics, &difference->changed, NULL, error);
}

static fw_status plan_state(const OpticsRequest *request, size_t state, size_t most_sources,
                            VariedOptics *optics, Warnings *warnings, fw_error *error)
{
    const Slabs *own = &request->states[state];
    const bool varied = request->varied[state].varied;
    optics->sources = calloc(most_sources, sizeof(Optics));
    optics->differences = varied ? calloc(request->variation_count, sizeof(Difference)) : NULL;
    if (optics->sources == NULL || (varied && optics->differences == NULL)) {
        return OUT_OF_MEMORY(error);
    }
    int first = 0;
    fw_status status = add_source(request, state, own, optics, &first, warnings, error);
    for (size_t v = 0; varied && status == FW_OK && v < request->variation_count; v++) {
        Slabs slabs[2] = {{0}, {0}};
        status = fw_slabs_copy(own, &slabs[0], error);
        status = status == FW_OK ? fw_slabs_copy(own, &slabs[1], error) : status;
        if (status == FW_OK) {
            status = plan_difference(request, state, request->variations[v], slabs, optics,
                                     &optics->differences[v], error);
        }
        fw_slabs_free(&slabs[0]);
        fw_slabs_free(&slabs[1]);
    }
    return status;
}

static bool serves(const OpticsRequest *request)
{
    return request->variation_count > 0;
}

static fw_status create(const OpticsRequest *request, void **self, Warnings *warnings,
                        fw_error *error)
{
    Variations *all = *self = calloc(1, sizeof *all + request->state_count * sizeof(VariedOptics));
    if (all == NULL) {
        return OUT_OF_MEMORY(error);
    }
    all->isa = request->spectroscopy->isa;
    all->gas_count = request->spectroscopy->absorber_count;
    all->variation_count = request->variation_count;
    all->most_sources = 1 + 2 * request->variation_count;
    all->state_count = request->state_count;
    for (size_t state = 0; state < request->state_count; state++) {
        TRY(plan_state(request, state, all->most_sources, &all->states[state], warnings, error));
    }
    return FW_OK;
}

static void destroy(void *self)
{
    Variations *all = self;
    for (VariedOptics *optics = all->states; optics < all->states + all->state_count; optics++) {
        for (int source = 0; source < optics->source_count; source++) {
            fw_optics_free(&optics->sources[source]);
        }
        free(optics->sources);
        free(optics->differences);
    }
    free(all);
}

static fw_status reserve(const Variations *all, OpticsWorkspace *workspace, fw_error *error)
{
    const size_t count = all->most_sources;
    if (workspace->inner_count >= count) {
        return FW_OK;
    }
    fw_optics_workspace_free(workspace);
    workspace->inner = calloc(count, sizeof *workspace->inner);
    workspace->variations = calloc(count, sizeof *workspace->variations);
    if (workspace->inner == NULL || workspace->variations == NULL) {
        return OUT_OF_MEMORY(error);
    }
    workspace->inner_count = count;
    return FW_OK;
}

static OpticsChunk chunk_of(const OpticsChunk *chunk, int source)
{
    OpticsChunk own = *chunk;
    own.turn = own.state = 0;
    own.workspace = &chunk->workspace->inner[source];
    return own;
}

static fw_status begin(const void *self, OpticsChunk *chunk, fw_error *error)
{
    const Variations *all = self;
    const VariedOptics *optics = &all->states[chunk->turn];
    OpticsWorkspace *workspace = chunk->workspace;
    chunk->state = chunk->turn;
    TRY(reserve(all, workspace, error));
    Clipped *unreported = calloc(all->gas_count + 1, sizeof *unreported);
    fw_status status = unreported == NULL ? OUT_OF_MEMORY(error) : FW_OK;
    for (int source = 0; status == FW_OK && source < optics->source_count; source++) {
        OpticsChunk own = chunk_of(chunk, source);
        own.clipped = source == 0 ? chunk->clipped : unreported;
        /* The line sum's scratch memory is large, so the sources pass one on. */
        own.workspace->lines = workspace->lines;
        status = optics->sources[source].provider->begin(optics->sources[source].self, &own, error);
        workspace->lines = own.workspace->lines;
        own.workspace->lines = NULL;
    }
    free(unreported);
    return status;
}

static Block depth_of(const VariedOptics *optics, const OpticsChunk *chunk, int source,
                      size_t first, size_t count)
{
    const OpticsChunk own = chunk_of(chunk, source);
    const Optics *inner = &optics->sources[source];
    return inner->provider->window(inner->self, &own, first, count).depth;
}

/* A difference takes the place of its changed state's depth, which nothing needs again. */
static OpticalProperties window(const void *self, const OpticsChunk *chunk, size_t first,
                                size_t count)
{
    const Variations *all = self;
    const VariedOptics *optics = &all->states[chunk->turn];
    const Block depth = depth_of(optics, chunk, 0, first, count);
    Block *variations = optics->differences != NULL ? chunk->workspace->variations : NULL;
    for (size_t v = 0; variations != NULL && v < all->variation_count; v++) {
        const Difference *difference = &optics->differences[v];
        variations[v] = difference->changed == 0
                            ? depth
                            : depth_of(optics, chunk, difference->changed, first, count);
        if (difference->reference == NONE) {
            continue;
        }
        const bool one_sided = difference->reference == 0;
        const Block reference =
            one_sided ? depth : depth_of(optics, chunk, difference->reference, first, count);
        KERNEL_SELECT(fw_depth_difference, all->isa, depth.single)
        (&variations[v], &reference, difference->factor, one_sided);
    }
    return (OpticalProperties){.depth = depth, .variations = variations};
}

const OpticsProvider fw_varied_optics = {
    .serves = serves, .create = create, .destroy = destroy, .begin = begin, .window = window};
