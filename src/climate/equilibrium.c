/* Newton's method on the temperatures of the surface and the layers.
 *
 * In equilibrium, convection carries up across each level what radiation brings down. So at each
 * level either the net flux is zero and the air is stable, or the lapse rate is the critical one
 * and the net flux points down. At the top it is zero. That conserves energy by itself. Each step
 * solves those conditions for fluxes that are linear in the temperatures, by trying which levels
 * convect.
 *
 * The layers' responses hold the optical depths fixed. What they miss of the troposphere, above all
 * its vapour, comes from a second profile with a warmer surface. */
#include "climate/equilibrium.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/linear.h"

#define PROBE_WARMING 0.5 /* K: far above the fluxes' noise, and still linear */
#define LONGEST_STEP 15.0 /* K, at the surface: over this, vapour changes threefold */
/* W m-2 K-1. A column that sheds less heat than this as it warms is stepped as if it shed this
 * much, so that it goes the way that it would in time, and not toward an unstable balance. */
#define WEAKEST_FEEDBACK 0.2
#define MOST_EMISSION 4.0 /* the factor by which one step may change a layer's */
/* K. Over a shorter step the responses change by under a fifth, and are not renewed, unless the
 * steps have stopped shrinking. */
#define NEAR_STEP 15.0
/* K at the surface, over which the probe's part changes by about a fifth. */
#define PROBE_REACH 8.0
#define SURFACE_SHARE 0.2 /* of the last step: the balance at the top goes with the surface */
#define COLDEST_AIR 40.0  /* K: N2 itself condenses above this */

enum {
    MOST_STEPS = 60
};

typedef struct {
    const EquilibriumSolver *solver;
    ConvectiveColumn *column;
    ConvectiveColumn probe; /* the column over a warmer surface */
    size_t count;
    double *net;       /* W/m2, [column, probe][level] */
    double *responses; /* W m-2 K-1, [node][level] */
    double *matrix;
    double *step;                          /* K, [node] */
    double *earlier_step, *earlier_target; /* of the step before, if it had these responses */
    bool has_earlier;
    double *margin; /* K by which the node above each level is warmer than it must be */
    double *slope;  /* of that least temperature, by the node's below */
} Newton;

static fw_status refuse_runaway(const ConvectiveColumn *column, fw_error *error)
{
    return BAD_INPUT(
        error,
        "a runaway greenhouse: the surface has passed %.0f K and still warms, and vapour would "
        "make up most of the air; lower the sunlight or the greenhouse gases, or raise the albedo",
        column->temperature[0]);
}

static fw_status run_with_responses(Newton *newton, fw_error *error)
{
    ConvectiveColumn *column = newton->column;
    ConvectiveColumn *probe = &newton->probe;
    const size_t count = newton->count;
    const bool probed = fabs(column->temperature[0] - *newton->solver->probed_at) < PROBE_REACH;
    fw_convective_column_follow(probe, column);
    probe->temperature[0] += PROBE_WARMING;
    if (!fw_convective_column_update(probe)) {
        return refuse_runaway(column, error);
    }
    const Profile profiles[] = {column->profile, probe->profile};
    TRY(newton->solver->run(newton->solver->context, profiles, probed ? 1 : 2, newton->net,
                            newton->responses + count, error));
    if (probed) {
        return FW_OK;
    }
    *newton->solver->probed_at = column->temperature[0];

    const double *change = newton->net + count;
    const double excess =
        fmax(0, change[count - 1] - newton->net[count - 1] + WEAKEST_FEEDBACK * PROBE_WARMING);
    for (size_t level = 0; level < count; level++) {
        double rest = change[level] - newton->net[level] - excess;
        for (size_t node = 1; node < count; node++) {
            rest -= newton->responses[node * count + level] *
                    (probe->temperature[node] - column->temperature[node]);
        }
        newton->responses[level] = rest / PROBE_WARMING;
    }
    return FW_OK;
}

static fw_status run_fluxes(Newton *newton, bool afresh, fw_error *error)
{
    const EquilibriumSolver *solver = newton->solver;
    ConvectiveColumn *column = newton->column;
    const size_t count = newton->count;
    if (!fw_convective_column_update(column)) {
        return refuse_runaway(column, error);
    }
    TRY(afresh ? run_with_responses(newton, error)
               : solver->run(solver->context, &column->profile, 1, newton->net, NULL, error));
    for (size_t level = 0; level + 1 < count; level++) {
        const double least = fw_convective_ascent(column, level, column->temperature[level]);
        newton->margin[level] = column->temperature[level + 1] - least;
        newton->slope[level] =
            (fw_convective_ascent(column, level, column->temperature[level] + PROBE_WARMING) -
             least) /
            PROBE_WARMING;
    }
    return FW_OK;
}

/* The step for the present choice of convecting levels. Where two neighbours are both radiative,
 * the equation is their difference, the heating of one layer, whose digits rounding would else
 * take. */
static fw_status solve_step(const Newton *newton, fw_error *error)
{
    const size_t count = newton->count;
    const bool *convects = newton->column->convects;
    memset(newton->matrix, 0, count * count * sizeof(double));
    for (size_t level = 0; level < count; level++) {
        double *row = newton->matrix + level * count;
        if (convects[level]) {
            row[level] = -newton->slope[level];
            row[level + 1] = 1;
            newton->step[level] = -newton->margin[level];
            continue;
        }
        const bool heating = level + 1 < count && !convects[level + 1];
        double largest = 0;
        for (size_t node = 0; node < count; node++) {
            const double *response = newton->responses + node * count + level;
            row[node] = response[0] - (heating ? response[1] : 0);
            largest = fmax(largest, fabs(row[node]));
        }
        newton->step[level] =
            ((heating ? newton->net[level + 1] : 0) - newton->net[level]) / largest;
        for (size_t node = 0; node < count; node++) {
            row[node] /= largest;
        }
    }
    const size_t unsettled = fw_linear_solve(count, newton->matrix, newton->step);
    if (unsettled < count || !isfinite(newton->step[0])) {
        return BAD_INPUT(error, "a layer has nothing that radiates, so no temperature balances it; "
                                "end the profile lower, or add a gas such as CO2");
    }
    return FW_OK;
}

static double net_after_step(const Newton *newton, size_t level)
{
    double net = newton->net[level];
    for (size_t node = 0; node < newton->count; node++) {
        net += newton->responses[node * newton->count + level] * newton->step[node];
    }
    return net;
}

/* Whether a level breaks its condition after the step. */
static bool is_misjudged(const Newton *newton, size_t level)
{
    const double *step = newton->step;
    if (!newton->column->convects[level]) {
        return newton->margin[level] + step[level + 1] - newton->slope[level] * step[level] < -1e-9;
    }
    return net_after_step(newton, level) < 0;
}

/* Changing only the lowest misjudged level cannot go round in circles (Murty's rule). */
static fw_status find_step(const Newton *newton, fw_error *error)
{
    for (size_t trial = 0; trial < 4 * newton->count; trial++) {
        TRY(solve_step(newton, error));
        size_t level = 0;
        while (level + 1 < newton->count && !is_misjudged(newton, level)) {
            level++;
        }
        if (level + 1 == newton->count) {
            break;
        }
        newton->column->convects[level] = !newton->column->convects[level];
    }
    return FW_OK;
}

/* Anderson's (1965) mixing with the step before makes up for most of what the responses miss. This
 * is the share of that step's target in the blend whose own step would be shortest. */
static double earlier_share(const Newton *newton)
{
    double along = 0;
    double squared = 0;
    for (size_t node = 0; newton->has_earlier && node < newton->count; node++) {
        const double change = newton->step[node] - newton->earlier_step[node];
        along += change * newton->step[node];
        squared += change * change;
    }
    return squared > 0 ? fmax(-1, fmin(along / squared, 0.5)) : 0;
}

static fw_status take_step(Newton *newton, fw_error *error)
{
    ConvectiveColumn *column = newton->column;
    /* The troposphere moves as one, so the surface's limit holds the others back too. */
    const double share = fmin(1, LONGEST_STEP / fabs(newton->step[0]));
    const double earlier = earlier_share(newton);
    for (size_t node = 0; node < newton->count; node++) {
        double *temperature = &column->temperature[node];
        /* Emission is nearer linear in T^4 than in T. */
        const double emission = 1 + 4 * share * newton->step[node] / *temperature;
        const double target =
            *temperature * pow(fmax(1 / MOST_EMISSION, fmin(emission, MOST_EMISSION)), 0.25);
        *temperature = (1 - earlier) * target + earlier * newton->earlier_target[node];
        newton->earlier_target[node] = target;
        newton->earlier_step[node] = newton->step[node];
        if (*temperature < COLDEST_AIR) {
            return BAD_INPUT(error,
                             "the air near %.3g hPa cools below %.0f K; check the sunlight, or end "
                             "the profile lower",
                             0.01 * column->given->pressure[node], COLDEST_AIR);
        }
    }
    return FW_OK;
}

static fw_status iterate(Newton *newton, fw_error *error)
{
    size_t worst = 0;
    double longest = INFINITY;
    bool renew = true;
    for (int steps = 0; steps < MOST_STEPS; steps++) {
        TRY(run_fluxes(newton, renew, error));
        TRY(find_step(newton, error));
        for (size_t node = 0; node < newton->count; node++) {
            worst = fabs(newton->step[node]) > fabs(newton->step[worst]) ? node : worst;
        }
        TRY(take_step(newton, error));
        if (fabs(newton->step[worst]) <= newton->solver->last_step &&
            fabs(newton->step[0]) <= SURFACE_SHARE * newton->solver->last_step) {
            return fw_convective_column_update(newton->column)
                       ? FW_OK
                       : refuse_runaway(newton->column, error);
        }
        const double earlier = longest;
        longest = fabs(newton->step[worst]);
        const bool stalled = newton->has_earlier && longest > earlier;
        if (stalled || fabs(newton->step[0]) > PROBE_REACH / 2) {
            *newton->solver->probed_at = 0;
        }
        renew = longest > NEAR_STEP || stalled;
        newton->has_earlier = !renew;
    }
    return BAD_INPUT(error,
                     "the air near %.3g hPa does not settle, and still moves by %.2g K; change the "
                     "profile's levels there, or loosen the tolerance",
                     0.01 * newton->column->given->pressure[worst], fabs(newton->step[worst]));
}

fw_status fw_equilibrate(const EquilibriumSolver *solver, ConvectiveColumn *column, double *net,
                         fw_error *error)
{
    const size_t count = column->count;
    double *memory = calloc(count * (7 + count), sizeof *memory);
    if (memory == NULL) {
        return OUT_OF_MEMORY(error);
    }
    Newton newton = {.solver = solver,
                     .column = column,
                     .count = count,
                     .net = memory,
                     .step = memory + 2 * count,
                     .earlier_step = memory + 3 * count,
                     .earlier_target = memory + 6 * count,
                     .margin = memory + 4 * count,
                     .slope = memory + 5 * count,
                     .responses = solver->responses,
                     .matrix = memory + 7 * count};
    fw_status status =
        fw_convective_column_create(column->given, column->options, &newton.probe, error);
    if (status == FW_OK) {
        status = iterate(&newton, error);
    }
    for (size_t level = 0; level < count; level++) {
        net[level] = net_after_step(&newton, level);
    }
    fw_convective_column_free(&newton.probe);
    free(memory);
    return status;
}
