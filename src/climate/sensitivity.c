#include "climate/sensitivity.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "climate/equilibrium.h"
#include "column/accuracy.h"
#include "column/coordinates.h"
#include "column/sun.h"

/* K. Within this of the state that they were chosen for, the points stay, so that their noise does
 * not stir the last steps. */
#define SAME_POINTS 4.0
/* The sum of the sizes of a guess's weights. A series of doublings needs 7, and more is wild. */
#define FURTHEST_GUESS 7.5
#define LEAST_SPACING 0.05 /* between the ends that it goes by, on the way from the baseline */

enum {
    GUIDES = 3
};

/* The column, for states that its own points were not chosen for. */
typedef struct {
    ColumnPlan plan; /* a copy that owns nothing */
    Column column;
    const ThreadTeam *team;
    double *sums;
    double *responses, probed_at; /* see EquilibriumSolver */
} TrialColumn;

static fw_status choose_points(TrialColumn *trial, const Profile *profile, fw_error *error)
{
    fw_column_free(&trial->column);
    TRY(fw_column_create(&trial->plan, &trial->column, error));
    TRY(fw_profile_copy(profile, &trial->column.states[0].profile, error));
    TRY(fw_state_divide(&trial->column.states[0], error));
    const ChunkRange least[UNIT_CLOSING] = {[UNIT_FLUXES] = {0, 1}};
    TRY(fw_column_prepare(&trial->column, least, trial->team->threads, NULL, error));
    trial->column.tropopause = 0; /* so that every layer has its responses */
    return FW_OK;
}

static bool has_points_for(const TrialColumn *trial, const Profile *profile)
{
    bool near = trial->column.states != NULL;
    for (size_t level = 0; near && level < profile->level_count; level++) {
        near = fabs(profile->temperature[level] -
                    trial->column.states[0].profile.temperature[level]) < SAME_POINTS;
    }
    return near;
}

/* A NetFluxRun. */
static fw_status run_trial(void *context, const Profile *profiles, size_t count, double *net,
                           double *responses, fw_error *error)
{
    TrialColumn *trial = context;
    FluxPlan *flux = &trial->plan.flux;
    const size_t levels = flux->level_count;
    fw_status status =
        has_points_for(trial, profiles) ? FW_OK : choose_points(trial, profiles, error);
    for (size_t p = 0; p < count && status == FW_OK; p++) {
        flux->responses = p == 0 && responses != NULL;
        status = fw_column_other_fluxes(&trial->column, trial->team, &profiles[p], 1, trial->sums,
                                        error);
        for (size_t level = 0; level < levels; level++) {
            net[p * levels + level] = fw_flux_net(flux, trial->sums, level);
        }
        if (p == 0 && responses != NULL) {
            memcpy(responses, trial->sums + fw_flux_response_offset(flux, 0),
                   (levels - 1) * levels * sizeof(double));
        }
    }
    if (status == FW_BAD_INPUT) {
        fw_error_prefix(error, "with the surface at %.0f K, the state has left the tables: ",
                        profiles->surface_temperature);
    }
    return status;
}

static void record_state(const ConvectiveColumn *state, size_t scenario, const Record *record)
{
    const Layout *layout = record->layout;
    const Profile *profile = &state->profile;
    const size_t levels = layout->level_count;
    const size_t top = fw_convective_top(state);
    fw_record_values(record, "equilibrium_surface_temperature")[scenario] =
        profile->surface_temperature;
    fw_record_values(record, "equilibrium_convection_top")[scenario] = profile->pressure[top];
    memcpy(fw_record_values(record, "equilibrium_temperature") + scenario * levels,
           profile->temperature, levels * sizeof(double));
    memcpy(fw_record_values(record, "equilibrium_altitude") + scenario * levels, profile->altitude,
           levels * sizeof(double));
    memcpy(fw_record_values(record, "equilibrium_layer_temperature") + scenario * (levels - 1),
           profile->layer_temperature, (levels - 1) * sizeof(double));
    fw_list_mole_fractions(layout, profile,
                           fw_record_values(record, "equilibrium_mole_fraction") +
                               scenario * layout->all_gases.count * levels);
}

/* How far a scenario lies along the line from the baseline to another, which is at 1, by the
 * logarithms of their gases at the ground. NaN if it lies off that line. */
static double place_in_series(const Column *column, size_t scenario, size_t other)
{
    const Profile *baseline = &column->states[0].profile;
    double along = 0;
    double squared = 0;
    double own_squared = 0;
    for (size_t g = 0; g < baseline->gas_count; g++) {
        const ProfileGas *gas = &baseline->gases[g];
        const ProfileGas *end = fw_profile_gas(&column->states[other].profile, gas->name);
        const ProfileGas *own = fw_profile_gas(&column->states[scenario].profile, gas->name);
        if (end != NULL && own != NULL && gas->fraction[0] > 0) {
            const double change = log(end->fraction[0] / gas->fraction[0]);
            const double own_change = log(own->fraction[0] / gas->fraction[0]);
            along += change * own_change;
            squared += change * change;
            own_squared += own_change * own_change;
        }
    }
    return squared > 0 && along * along >= 0.99 * squared * own_squared ? along / squared : NAN;
}

/* Starts a scenario on the parabola through the nearest ends of its series, or on the line through
 * two. Otherwise it starts from the end before. */
static void guess_from_series(const Column *column, size_t scenario, ConvectiveColumn *states)
{
    size_t known[GUIDES];
    double place[GUIDES]; /* with this scenario at 1 */
    size_t count = 0;
    for (size_t s = 0; s < scenario; s++) {
        const double own = place_in_series(column, s, scenario);
        bool fresh = isfinite(own);
        size_t furthest = 0;
        for (size_t i = 0; i < count; i++) {
            fresh = fresh && fabs(own - place[i]) > LEAST_SPACING;
            furthest = fabs(place[i] - 1) > fabs(place[furthest] - 1) ? i : furthest;
        }
        if (fresh && (count < GUIDES || fabs(own - 1) < fabs(place[furthest] - 1))) {
            const size_t slot = count < GUIDES ? count++ : furthest;
            known[slot] = s;
            place[slot] = own;
        }
    }
    double weight[GUIDES];
    double reach = 0;
    for (size_t i = 0; i < count; i++) {
        weight[i] = 1;
        for (size_t j = 0; j < count; j++) {
            weight[i] *= j != i ? (1 - place[j]) / (place[i] - place[j]) : 1;
        }
        reach += fabs(weight[i]);
    }
    ConvectiveColumn *state = &states[scenario];
    fw_convective_column_follow(state, state - 1);
    for (size_t node = 0; count > 1 && reach <= FURTHEST_GUESS && node < state->count; node++) {
        state->temperature[node] = 1;
        for (size_t i = 0; i < count; i++) {
            state->temperature[node] *= pow(states[known[i]].temperature[node], weight[i]);
        }
    }
}

static fw_status settle(const Column *column, TrialColumn *trial, size_t scenario,
                        ConvectiveColumn *states, const Record *record, fw_error *error)
{
    const ColumnOptions *options = &column->plan->options;
    const ColumnState *given = &column->states[scenario];
    if (!(fw_state_sunlight(options, given).cosine > 0)) {
        return BAD_INPUT(error, "no sunlight reaches it, so it would cool without end; give the "
                                "sun's mean, as in sun: {zenith: 47.88, irradiance: 510}");
    }
    ConvectiveColumn *state = &states[scenario];
    TRY(fw_convective_column_create(&given->profile, *options->equilibrium, state, error));
    if (scenario > 0) {
        guess_from_series(column, scenario, states);
    }
    fw_column_free(&trial->column); /* other amounts need other points */
    const EquilibriumSolver solver = {run_trial, trial, EQUILIBRIUM_LAST_STEP * options->tolerance,
                                      trial->responses, &trial->probed_at};
    double *net = fw_record_values(record, "equilibrium_net_flux") + scenario * state->count;
    TRY(fw_equilibrate(&solver, state, net, error));
    record_state(state, scenario, record);
    return FW_OK;
}

fw_status fw_equilibrate_column(const Column *column, const ThreadTeam *team, const Record *record,
                                fw_error *error)
{
    const StringArray *names = &record->layout->scenarios;
    TrialColumn trial = {.plan = *column->plan, .team = team};
    trial.plan.layout.state_count = trial.plan.options.scenario_count = 1;
    trial.plan.options.feedback = false;
    trial.plan.options.jacobians = NULL;
    trial.plan.flux.responses = true;
    trial.sums = calloc(fw_flux_sum_count(&trial.plan.flux), sizeof *trial.sums);
    const size_t levels = record->layout->level_count;
    trial.responses = calloc(levels * levels, sizeof *trial.responses);
    ConvectiveColumn *states = calloc(names->count, sizeof *states);
    fw_status status = trial.sums == NULL || trial.responses == NULL || states == NULL
                           ? OUT_OF_MEMORY(error)
                           : FW_OK;
    for (size_t s = 0; s < names->count && status == FW_OK; s++) {
        status = settle(column, &trial, s, states, record, error);
        if (status == FW_BAD_INPUT) {
            fw_error_prefix(error, "scenario \"%s\" reaches no equilibrium: ", names->items[s]);
        }
    }
    for (size_t s = 0; states != NULL && s < names->count; s++) {
        fw_convective_column_free(&states[s]);
    }
    free(states);
    free(trial.sums);
    free(trial.responses);
    fw_column_free(&trial.column);
    return status;
}
