/* Newton's method on the temperatures of the stratospheric layers. The responses that come with
 * each flux run hold the optical depths fixed, and so the absorbed sunlight. They miss a part of
 * the true derivative, and the plain steps converge only linearly. Anderson's (1965) mixing with
 * the step before makes up for most of that. The last step is not run: the responses carry the
 * forcing across it. */
#include "climate/adjustment.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/linear.h"
#include "column/accuracy.h"

#define LONGEST_STEP 30.0 /* K, in any layer */
#define COLDEST 70.0      /* K: a layer that leaves these bounds has no equilibrium */
#define HOTTEST 1000.0    /* K */
#define LINEAR_STEP 5.0   /* K: a longer step says more about Planck's law than about the depths */

enum {
    MAX_RUNS = 30
};

/* Where one run's Newton step leads. The arrays cover the layers above the tropopause. */
typedef struct {
    double *step;    /* K */
    double *warming; /* K: the run's, plus the step */
    double forcing;  /* W/m2, expected there */
} Target;

/* The iteration of one scenario. */
typedef struct {
    bool done;
    bool has_earlier;
    double forcing;  /* W/m2, expected at `warming` */
    double *warming; /* K */
    Target latest, earlier;
} Search;

enum {
    SEARCH_ARRAYS = 5
};

typedef struct {
    const AdjustmentRequest *request;
    size_t layers; /* above the tropopause */
    Search *search;
    double *arrays;
    double *matrix;
    double *level_change, *layer_change; /* K, of the whole column */
    Profile *profiles;
    double *sums;
} Adjustment;

/* Of thermal light and sunlight together. */
static double forcing_at(const AdjustmentRequest *request, const double *sums, size_t level)
{
    return fw_flux_net(request->plan, sums, level) -
           fw_flux_net(request->plan, request->sums, level);
}

static fw_status no_convergence(const Adjustment *adjustment, size_t scenario, size_t layer,
                                const char *cause, fw_error *error)
{
    const AdjustmentRequest *request = adjustment->request;
    const double *pressure = request->profiles[scenario].pressure + request->tropopause + layer;
    return BAD_INPUT(
        error,
        "the stratospheric adjustment of scenario \"%s\" does not converge: the layer "
        "at %.3g hPa %s; make the scenario's change smaller, end the profile lower, or "
        "leave out climate.adjust",
        request->names[scenario], 0.005 * (pressure[0] + pressure[1]), cause);
}

/* Solves for the step that brings every layer's heating back to the baseline's. */
static fw_status solve_step(const Adjustment *adjustment, size_t scenario, const double *sums,
                            fw_error *error)
{
    const AdjustmentRequest *request = adjustment->request;
    const size_t count = adjustment->layers;
    double *step = adjustment->search[scenario].latest.step;
    for (size_t layer = 0; layer < count; layer++) {
        const size_t level = request->tropopause + layer;
        const double *own = sums + fw_flux_response_offset(request->plan, level) + level;
        const double cooling = own[0] - own[1]; /* W m-2 K-1; it scales the row */
        const double excess =
            forcing_at(request, sums, level + 1) - forcing_at(request, sums, level);
        if (!(cooling > 0.0) && excess != 0.0) {
            return no_convergence(adjustment, scenario, layer, "has nothing left that radiates",
                                  error);
        }
        step[layer] = cooling > 0.0 ? excess / cooling : 0.0;
        for (size_t warmed = 0; warmed < count; warmed++) {
            const double *response =
                sums + fw_flux_response_offset(request->plan, request->tropopause + warmed) + level;
            adjustment->matrix[layer * count + warmed] =
                cooling > 0.0 ? (response[0] - response[1]) / cooling : (double)(warmed == layer);
        }
    }
    const size_t unsettled = fw_linear_solve(count, adjustment->matrix, step);
    return unsettled == count ? FW_OK
                              : no_convergence(adjustment, scenario, unsettled,
                                               "has no temperature that balances it", error);
}

static size_t largest_of(const double *values, size_t count)
{
    size_t largest = 0;
    for (size_t i = 1; i < count; i++) {
        largest = fabs(values[i]) > fabs(values[largest]) ? i : largest;
    }
    return largest;
}

/* The share of the earlier target in the blend whose step would be shortest. */
static double earlier_share(const Search *search, size_t count)
{
    double along = 0.0;
    double squared = 0.0;
    for (size_t layer = 0; search->has_earlier && layer < count; layer++) {
        const double change = search->latest.step[layer] - search->earlier.step[layer];
        along += change * search->latest.step[layer];
        squared += change * change;
    }
    return squared > 0.0 ? fmax(-1.0, fmin(along / squared, 0.5)) : 0.0;
}

/* Moves one scenario on, from the sums of a run at its present warming. */
static fw_status advance(const Adjustment *adjustment, size_t scenario, const double *sums,
                         fw_error *error)
{
    const AdjustmentRequest *request = adjustment->request;
    const size_t count = adjustment->layers;
    const size_t top = request->plan->level_count - 1;
    Search *search = &adjustment->search[scenario];
    TRY(solve_step(adjustment, scenario, sums, error));

    const Target *latest = &search->latest;
    const double longest = fabs(latest->step[largest_of(latest->step, count)]);
    double moved = 0.0; /* W/m2 */
    search->latest.forcing = forcing_at(request, sums, top);
    for (size_t layer = 0; layer < count; layer++) {
        const double step = fmax(-LONGEST_STEP, fmin(latest->step[layer], LONGEST_STEP));
        const size_t response = fw_flux_response_offset(request->plan, request->tropopause + layer);
        latest->warming[layer] = search->warming[layer] + step;
        search->latest.forcing += sums[response + top] * step;
        moved += fabs(sums[response + top] * step);
    }

    const double share = longest > LINEAR_STEP ? 0.0 : earlier_share(search, count);
    search->forcing = (1.0 - share) * latest->forcing + share * search->earlier.forcing;
    for (size_t layer = 0; layer < count; layer++) {
        search->warming[layer] =
            (1.0 - share) * latest->warming[layer] + share * search->earlier.warming[layer];
    }
    search->done = moved <= LAST_STEP_FORCING * request->tolerance &&
                   longest <= LAST_STEP_WARMING * request->tolerance;
    const Target spare = search->earlier;
    search->earlier = search->latest;
    search->latest = spare;
    search->has_earlier = longest <= LINEAR_STEP;
    return FW_OK;
}

static fw_status warm_profile(const Adjustment *adjustment, size_t scenario, Profile *profile,
                              fw_error *error)
{
    const AdjustmentRequest *request = adjustment->request;
    const size_t levels = request->plan->level_count;
    const double *warming = adjustment->search[scenario].warming;
    const double *temperature = request->profiles[scenario].temperature;
    memset(adjustment->level_change, 0, levels * sizeof(double));
    for (size_t layer = 0; layer < adjustment->layers; layer++) {
        const size_t bottom = request->tropopause + layer;
        const double *ends = temperature + bottom;
        if (!(fmin(ends[0], ends[1]) + warming[layer] >= COLDEST)) {
            return no_convergence(adjustment, scenario, layer, "cools without end", error);
        }
        if (warming[layer] > 0.0 && fmax(ends[0], ends[1]) + warming[layer] > HOTTEST) {
            return no_convergence(adjustment, scenario, layer, "warms without end", error);
        }
        adjustment->layer_change[bottom] = warming[layer];
        for (size_t level = bottom; level <= bottom + 1; level++) {
            adjustment->level_change[level] +=
                fw_flux_level_share(level, request->tropopause, levels) * warming[layer];
        }
    }
    TRY(fw_profile_copy(&request->profiles[scenario], profile, error));
    return fw_profile_change_temperature(profile, adjustment->level_change,
                                         adjustment->layer_change, error);
}

/* Runs the scenarios that are not done, together, and moves each on. */
static fw_status run_unfinished(const Adjustment *adjustment, fw_error *error)
{
    const AdjustmentRequest *request = adjustment->request;
    fw_status status = FW_OK;
    size_t count = 0;
    for (size_t s = 1; s < request->scenario_count && status == FW_OK; s++) {
        if (!adjustment->search[s].done) {
            status = warm_profile(adjustment, s, &adjustment->profiles[count++], error);
        }
    }
    if (status == FW_OK) {
        status =
            request->run(request->context, adjustment->profiles, count, adjustment->sums, error);
    }
    const double *sums = adjustment->sums;
    for (size_t s = 1; s < request->scenario_count && status == FW_OK; s++) {
        if (!adjustment->search[s].done) {
            status = advance(adjustment, s, sums, error);
            sums += fw_flux_sum_count(request->plan);
        }
    }
    for (size_t i = 0; i < count; i++) {
        fw_profile_free(&adjustment->profiles[i]);
    }
    return status;
}

static fw_status iterate(const Adjustment *adjustment, fw_error *error)
{
    const AdjustmentRequest *request = adjustment->request;
    for (size_t s = 1; s < request->scenario_count; s++) {
        TRY(advance(adjustment, s, request->sums + s * fw_flux_sum_count(request->plan), error));
    }
    for (size_t run = 0;; run++) {
        size_t s = 1;
        while (s < request->scenario_count && adjustment->search[s].done) {
            s++;
        }
        if (s == request->scenario_count) {
            return FW_OK;
        }
        if (run == MAX_RUNS) {
            const size_t layer = largest_of(adjustment->search[s].earlier.step, adjustment->layers);
            return no_convergence(adjustment, s, layer, "does not settle", error);
        }
        TRY(run_unfinished(adjustment, error));
    }
}

static fw_status allocate(Adjustment *adjustment, fw_error *error)
{
    const AdjustmentRequest *request = adjustment->request;
    const size_t scenarios = request->scenario_count;
    const size_t count = adjustment->layers;
    adjustment->search = calloc(scenarios, sizeof(Search));
    adjustment->arrays = calloc(scenarios * SEARCH_ARRAYS * count, sizeof(double));
    adjustment->matrix = calloc(count * count, sizeof(double));
    adjustment->level_change = calloc(request->plan->level_count, sizeof(double));
    adjustment->layer_change = calloc(request->plan->level_count, sizeof(double));
    adjustment->profiles = calloc(scenarios, sizeof(Profile));
    adjustment->sums = calloc(scenarios * fw_flux_sum_count(request->plan), sizeof(double));
    if (adjustment->search == NULL || adjustment->arrays == NULL || adjustment->matrix == NULL ||
        adjustment->level_change == NULL || adjustment->layer_change == NULL ||
        adjustment->profiles == NULL || adjustment->sums == NULL) {
        return OUT_OF_MEMORY(error);
    }
    for (size_t s = 0; s < scenarios; s++) {
        double *arrays = adjustment->arrays + s * SEARCH_ARRAYS * count;
        adjustment->search[s] = (Search){.warming = arrays,
                                         .latest = {arrays + count, arrays + 2 * count, 0.0},
                                         .earlier = {arrays + 3 * count, arrays + 4 * count, 0.0}};
    }
    return FW_OK;
}

static void release(const Adjustment *adjustment)
{
    free(adjustment->search);
    free(adjustment->arrays);
    free(adjustment->matrix);
    free(adjustment->level_change);
    free(adjustment->layer_change);
    free(adjustment->profiles);
    free(adjustment->sums);
}

fw_status fw_adjust(const AdjustmentRequest *request, double *adjusted_forcing, double *warming,
                    fw_error *error)
{
    const size_t layers = request->plan->level_count - 1;
    if (request->tropopause >= layers) {
        return BAD_INPUT(error,
                         "climate.adjust needs a stratosphere, but the profile ends at %.4g hPa; "
                         "complete it with atmosphere.above",
                         0.01 * request->profiles[0].pressure[layers]);
    }
    Adjustment adjustment = {.request = request, .layers = layers - request->tropopause};
    fw_status status = allocate(&adjustment, error);
    if (status == FW_OK) {
        status = iterate(&adjustment, error);
    }
    for (size_t s = 0; s < request->scenario_count && status == FW_OK; s++) {
        adjusted_forcing[s] = adjustment.search[s].forcing;
        for (size_t l = 0; l < layers; l++) {
            warming[s * layers + l] = l < request->tropopause
                                          ? 0.0
                                          : adjustment.search[s].warming[l - request->tropopause];
        }
    }
    release(&adjustment);
    return status;
}

typedef struct {
    const Column *column;
    const ThreadTeam *team;
} ColumnRun;

static fw_status run_column(void *context, const Profile *profiles, size_t count, double *sums,
                            fw_error *error)
{
    const ColumnRun *run = context;
    return fw_column_other_fluxes(run->column, run->team, profiles, count, sums, error);
}

fw_status fw_adjust_column(const Column *column, const ThreadTeam *team, const Record *record,
                           Clipping *clipping, fw_error *error)
{
    const ColumnPlan *plan = column->plan;
    const Layout *layout = &plan->layout;
    double *sums = calloc(layout->state_count * fw_flux_sum_count(&plan->flux), sizeof *sums);
    Profile *profiles = calloc(layout->state_count, sizeof *profiles);
    fw_status status = sums == NULL || profiles == NULL
                           ? OUT_OF_MEMORY(error)
                           : fw_column_fluxes(column, team, record, clipping, sums, error);
    if (status == FW_OK) {
        profiles[0] = column->states[0].profile;
        for (size_t s = 1; s < layout->scenarios.count; s++) {
            profiles[s] = column->states[s].profile;
        }
        const AdjustmentRequest request = {.plan = &plan->flux,
                                           .tropopause = column->tropopause,
                                           .scenario_count = layout->scenarios.count,
                                           .names = (const char *const *)layout->scenarios.items,
                                           .profiles = profiles,
                                           .sums = sums,
                                           .tolerance = plan->options.tolerance,
                                           .run = run_column,
                                           .context = &(ColumnRun){column, team}};
        status = fw_adjust(&request, fw_record_values(record, "adjusted_forcing"),
                           fw_record_values(record, "stratospheric_warming"), error);
    }
    free(sums);
    free(profiles);
    return status;
}
