/* The chain is measured, not derived: the profile is changed a little and traced again, so it stays
 * right whatever layers and rays come to do.
 *
 * A level changes only the steps in the two layers beside it, so all even levels can be changed at
 * once, and then all odd ones. Two things reach further. The few levels that aim a slanting ray are
 * changed one by one. And where altitudes follow from pressures, they are variables of their own: a
 * layer that swells lifts all the levels above it, which inner rows add up from the top down. */
#include "transfer/chain.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "atmosphere/air.h"
#include "atmosphere/mixture.h"
#include "base/array.h"

/* These leave five digits to both the curvature and the rounding. */
#define TEMPERATURE_STEP 1e-3 /* K */
#define AMOUNT_STEP 1e-5      /* relative */
#define HEIGHT_STEP 2e-4      /* m; less than what rays take for the same altitude */
#define ROUNDING 1e-12        /* a smaller change is none */

enum {
    MOST_PIVOTS = 2
};

typedef enum {
    ENTRY_HEIGHT,
    ENTRY_TEMPERATURE,
    ENTRY_GAS
} EntryKind;

/* One quantity of the profile. */
typedef struct {
    EntryKind kind;
    const char *gas;
    size_t first_row;
} ProfileEntry;

typedef struct {
    size_t row;
    ChainTerm term;
} Link;

typedef struct {
    const ChainRequest *request;
    const Chain *chain;
    size_t levels;
    size_t pivots[MOST_PIVOTS];
    size_t pivot_count;
    Link *links;
    size_t count, capacity;
    bool failed; /* for want of memory */
} ChainMaker;

/* A changed profile, traced. */
typedef struct {
    ProfileEntry entry;
    double step;
    size_t set; /* of levels: 0 for the even ones, 1 for the odd, and then each pivot */
    Profile profile;
    Layers layers;
    Ray ray;
} Trial;

static bool is_changed(const ChainMaker *maker, const Trial *trial, size_t level)
{
    if (trial->entry.kind == ENTRY_HEIGHT && level == 0) {
        return false; /* the ground stays */
    }
    for (size_t p = 0; p < maker->pivot_count; p++) {
        if (maker->pivots[p] == level) {
            return trial->set == 2 + p;
        }
    }
    return trial->set == level % 2;
}

static bool is_dry_water(const Trial *trial)
{
    return trial->profile.dry && trial->entry.kind == ENTRY_GAS &&
           strcmp(trial->entry.gas, "H2O") == 0;
}

static void change_amount(const Trial *trial, bool on_layer, size_t place, double change)
{
    const Profile *profile = &trial->profile;
    const ProfileGas *gas = fw_profile_gas(profile, trial->entry.gas);
    double *fraction = on_layer ? gas->layer_fraction : gas->fraction;
    if (fraction == NULL) {
        return;
    }
    const double growth = 1 + change * fraction[place];
    fraction[place] *= 1 + change;
    for (size_t g = 0; is_dry_water(trial) && g < profile->gas_count; g++) {
        (on_layer ? profile->gases[g].layer_fraction : profile->gases[g].fraction)[place] /= growth;
    }
}

/* Where a file has the layers' own values, the two beside the level take half of the change. */
static void change_level(const Trial *trial, size_t level)
{
    const Profile *profile = &trial->profile;
    const EntryKind kind = trial->entry.kind;
    if (kind == ENTRY_HEIGHT) {
        const double height =
            fw_planet_geopotential_height(&profile->planet, profile->altitude[level]);
        profile->altitude[level] = fw_planet_altitude(&profile->planet, height + trial->step);
    } else if (kind == ENTRY_TEMPERATURE) {
        profile->temperature[level] += trial->step;
    } else {
        change_amount(trial, false, level, trial->step);
    }
    for (size_t layer = level > 0 ? level - 1 : 0;
         layer <= level && layer + 1 < profile->level_count; layer++) {
        if (kind == ENTRY_GAS) {
            change_amount(trial, true, layer, 0.5 * trial->step);
        } else if (kind == ENTRY_TEMPERATURE && profile->layer_temperature != NULL) {
            profile->layer_temperature[layer] += 0.5 * trial->step;
        }
    }
}

static void free_trial(Trial *trial)
{
    fw_ray_free(&trial->ray);
    fw_layers_free(&trial->layers);
    fw_profile_free(&trial->profile);
}

static bool has_same_steps(const ChainRequest *request, const Trial *trial)
{
    const Ray *ray = request->ray;
    bool same = trial->ray.count == ray->count &&
                trial->ray.reflected_count == ray->reflected_count &&
                trial->ray.origin == ray->origin;
    for (size_t s = 0; same && s < ray->count + ray->reflected_count; s++) {
        const Segment *before = fw_ray_step(ray, s);
        const Segment *after = fw_ray_step(&trial->ray, s);
        same = before->shell == after->shell &&
               (before->layer == before->shell) == (after->layer == after->shell);
    }
    return same;
}

static fw_status trace_trial(const ChainMaker *maker, Trial *trial, fw_error *error)
{
    const ChainRequest *request = maker->request;
    TRY(fw_profile_copy(request->profile, &trial->profile, error));
    for (size_t level = 0; level < maker->levels; level++) {
        if (is_changed(maker, trial, level)) {
            change_level(trial, level);
        }
    }
    TRY(fw_layers_create(&trial->profile, &trial->layers, error));
    TRY(fw_ray_trace(&request->ray->path, &trial->profile, request->ray->reflected_count > 0,
                     &trial->layers, &trial->ray, NULL, error));
    return has_same_steps(request, trial)
               ? FW_OK
               : BAD_INPUT(error, "a path grazes a level so exactly that it has no Jacobian; "
                                  "change its angle or its altitudes a little");
}

static void add_link(ChainMaker *maker, size_t row, size_t slot, double factor)
{
    maker->failed |= !ARRAY_RESERVE(maker->links, maker->capacity, maker->count + 1);
    if (!maker->failed) {
        maker->links[maker->count++] = (Link){row, {slot, factor}};
    }
}

/* The inner row, and so the slot, for a lift of this level and all above it. */
static size_t lift_row(const ChainMaker *maker, size_t level)
{
    return maker->levels - 1 - level;
}

static size_t lift_slot(const ChainMaker *maker, size_t level)
{
    return maker->chain->step_count * maker->chain->kinds + lift_row(maker, level);
}

static void add_change(ChainMaker *maker, const Trial *trial, size_t level, size_t slot,
                       double change)
{
    if (fabs(change) > ROUNDING) {
        add_link(maker,
                 trial->entry.kind == ENTRY_HEIGHT ? lift_row(maker, level)
                                                   : trial->entry.first_row + level,
                 slot, change / trial->step);
    }
}

static double log_ratio(double after, double before)
{
    return before > 0 ? log(after / before) : 0;
}

/* Of all the gases but water, in a profile that counts amounts per dry air. */
static double dilution(const Trial *trial, const Layer *before, const Layer *after)
{
    double water = 0;
    for (size_t g = 0; is_dry_water(trial) && g < trial->layers.gas_count; g++) {
        if (strcmp(trial->layers.gases[g], "H2O") == 0) {
            water = log_ratio(1 - after->fraction[g], 1 - before->fraction[g]);
        } else if (before->fraction[g] > 0) {
            return log_ratio(after->fraction[g], before->fraction[g]);
        }
    }
    return water;
}

/* Within a layer, pressure and amounts move together along its shift. What is left of a gas's
 * change counts if it is one of the Jacobians'. */
static void link_step(ChainMaker *maker, const Trial *trial, size_t level, size_t step)
{
    const ChainRequest *request = maker->request;
    const Segment *old = fw_ray_step(request->ray, step);
    const Segment *new = fw_ray_step(&trial->ray, step);
    const Layer *before = &request->layers->layer[old->layer];
    const Layer *after = &trial->layers.layer[new->layer];
    const size_t slot = step * maker->chain->kinds;
    const double common = dilution(trial, before, after);
    add_change(maker, trial, level, slot + BY_AIR,
               common +
                   log_ratio(new->factor * after->air_column, old->factor * before->air_column));
    add_change(maker, trial, level, slot + BY_NEAR_TEMPERATURE,
               new->near_temperature - old->near_temperature);
    add_change(maker, trial, level, slot + BY_MEAN_TEMPERATURE,
               after->temperature - before->temperature);

    const double *shift = request->shift + old->layer * (1 + request->shifted_gas_count);
    const double rise = log_ratio(after->pressure, before->pressure);
    const double shifts = shift[0] != 0 && fabs(rise) > 0.01 * ROUNDING ? rise / shift[0] : 0;
    add_change(maker, trial, level, slot + BY_SHIFT, shifts);
    for (size_t j = 0; j < request->options->gas_count; j++) {
        const char *gas = request->options->gases[j];
        double change = log_ratio(fw_layers_fraction(&trial->layers, new->layer, gas),
                                  fw_layers_fraction(request->layers, old->layer, gas));
        for (size_t g = 0; g < request->shifted_gas_count; g++) {
            change -= strcmp(request->shifted_gases[g], gas) == 0 ? shifts * shift[1 + g] : 0;
        }
        add_change(maker, trial, level, slot + BY_GAS + j, change - common);
    }
}

static double scale_height(const Profile *profile, size_t layer)
{
    double ends[2];
    for (size_t end = 0; end < 2; end++) {
        ends[end] = fw_planet_scale_height(&profile->planet, profile->temperature[layer + end],
                                           fw_mixture_molar_mass(profile, layer + end));
    }
    return fw_logarithmic_mean(ends[0], ends[1]);
}

/* In geopotential metres, as the layer's scale height changes. */
static double swelling(const Profile *before, const Profile *after, size_t layer)
{
    const double thickness =
        fw_planet_geopotential_height(&before->planet, before->altitude[layer + 1]) -
        fw_planet_geopotential_height(&before->planet, before->altitude[layer]);
    return thickness * (scale_height(after, layer) / scale_height(before, layer) - 1);
}

static void link_trial(ChainMaker *maker, const Trial *trial)
{
    const ChainRequest *request = maker->request;
    const bool pivot = trial->set >= 2;
    for (size_t step = 0; step < maker->chain->step_count; step++) {
        const size_t shell = fw_ray_step(request->ray, step)->shell;
        const size_t level =
            pivot ? maker->pivots[trial->set - 2] : shell + (shell + trial->set) % 2;
        if (is_changed(maker, trial, level)) {
            link_step(maker, trial, level, step);
        }
    }
    const bool swells = maker->chain->inner_count > 0 && trial->entry.kind != ENTRY_HEIGHT;
    for (size_t layer = 0; swells && layer + 1 < maker->levels; layer++) {
        const size_t level = is_changed(maker, trial, layer) ? layer : layer + 1;
        add_change(maker, trial, level, lift_slot(maker, layer + 1),
                   swelling(request->profile, &trial->profile, layer));
    }
}

/* Where a change to one side gives the ray other steps, one to the other side does not. */
static fw_status link_entry(ChainMaker *maker, ProfileEntry entry, double step, fw_error *error)
{
    fw_status status = FW_OK;
    for (size_t set = 0; status == FW_OK && set < 2 + maker->pivot_count; set++) {
        Trial trial = {.entry = entry, .step = step, .set = set};
        status = trace_trial(maker, &trial, error);
        if (status == FW_BAD_INPUT) {
            free_trial(&trial);
            trial.step = -step;
            status = trace_trial(maker, &trial, error);
        }
        if (status == FW_OK) {
            link_trial(maker, &trial);
        }
        free_trial(&trial);
    }
    return status;
}

static void add_pivots(ChainMaker *maker, size_t shell)
{
    for (size_t level = shell; level <= shell + 1; level++) {
        bool known = false;
        for (size_t p = 0; p < maker->pivot_count; p++) {
            known |= maker->pivots[p] == level;
        }
        if (!known) {
            maker->pivots[maker->pivot_count++] = level;
        }
    }
}

/* A slanting ray is aimed by the air at its observer or at its tangent. */
static void find_pivots(ChainMaker *maker)
{
    const Ray *ray = maker->request->ray;
    if (ray->path.kind == PATH_LIMB) {
        add_pivots(maker,
                   fw_ray_step(ray, ray->descending_count - (ray->descending_count > 0))->shell);
    } else if (ray->path.kind > PATH_LIMB || fmod(ray->path.angle, 180) != 0) {
        add_pivots(maker, fw_ray_step(ray, 0)->shell);
    }
}

static fw_status link_all(ChainMaker *maker, fw_error *error)
{
    const JacobianOptions *options = maker->request->options;
    size_t row = maker->chain->inner_count;
    find_pivots(maker);
    if (row > 0) {
        TRY(link_entry(maker, (ProfileEntry){.kind = ENTRY_HEIGHT}, HEIGHT_STEP, error));
        for (size_t level = 1; level + 1 < maker->levels; level++) {
            add_link(maker, lift_row(maker, level), lift_slot(maker, level + 1), 1);
        }
    }
    if (options->temperature) {
        TRY(link_entry(maker, (ProfileEntry){ENTRY_TEMPERATURE, NULL, row}, TEMPERATURE_STEP,
                       error));
        row += maker->levels;
    }
    for (size_t j = 0; j < options->gas_count; j++, row += maker->levels) {
        if (fw_profile_gas(maker->request->profile, options->gases[j]) != NULL) {
            TRY(link_entry(maker, (ProfileEntry){ENTRY_GAS, options->gases[j], row}, AMOUNT_STEP,
                           error));
        }
    }
    return maker->failed ? OUT_OF_MEMORY(error) : FW_OK;
}

/* A counting sort, which keeps each row's terms in their order. */
static fw_status sort_links(const ChainMaker *maker, Chain *chain, fw_error *error)
{
    chain->start = calloc(chain->row_count + 2, sizeof *chain->start);
    chain->terms = calloc(maker->count + 1, sizeof *chain->terms);
    if (chain->start == NULL || chain->terms == NULL) {
        return OUT_OF_MEMORY(error);
    }
    for (size_t i = 0; i < maker->count; i++) {
        chain->start[maker->links[i].row + 2]++;
    }
    for (size_t row = 0; row < chain->row_count; row++) {
        chain->start[row + 2] += chain->start[row + 1];
    }
    for (size_t i = 0; i < maker->count; i++) {
        chain->terms[chain->start[maker->links[i].row + 1]++] = maker->links[i].term;
    }
    return FW_OK;
}

fw_status fw_chain_create(const ChainRequest *request, Chain *chain, fw_error *error)
{
    const JacobianOptions *options = request->options;
    const Ray *ray = request->ray;
    const size_t levels = request->profile->level_count;
    const size_t entries = options->temperature + options->gas_count;
    *chain = (Chain){.step_count = ray->count + ray->reflected_count,
                     .kinds = BY_GAS + options->gas_count,
                     .inner_count = request->profile->hydrostatic && entries > 0 ? levels - 1 : 0};
    chain->row_count = chain->inner_count + entries * levels;
    ChainMaker maker = {.request = request, .chain = chain, .levels = levels};
    fw_status status =
        ray->path.kind != PATH_CELL && chain->step_count > 0 ? link_all(&maker, error) : FW_OK;
    if (status == FW_OK) {
        status = sort_links(&maker, chain, error);
    }
    free(maker.links);
    return status;
}

void fw_chain_free(Chain *chain)
{
    free(chain->start);
    free(chain->terms);
    *chain = (Chain){0};
}

void fw_chain_apply(const Chain *chain, double *slots, double *rows)
{
    double *inner = slots + chain->step_count * chain->kinds;
    for (size_t row = 0; row < chain->row_count; row++) {
        double sum = 0;
        for (size_t i = chain->start[row]; i < chain->start[row + 1]; i++) {
            sum += chain->terms[i].factor * slots[chain->terms[i].slot];
        }
        *(row < chain->inner_count ? &inner[row] : &rows[row - chain->inner_count]) = sum;
    }
}
