/* Scenarios: named changes to a column. The first of a run is the baseline. */
#ifndef FARWING_CLIMATE_SCENARIO_H
#define FARWING_CLIMATE_SCENARIO_H

#include "profiles/atmosphere.h"

/* One entry of `scenarios`. All zeros leaves the column as it is. The changes apply to the
 * configured atmosphere, not to the baseline, in this order: experiment, set, scale, warming. */
typedef struct {
    const char *name;
    bool has_experiment;
    size_t experiment;
    const GasAmount *set;
    size_t set_count;
    const GasAmount *scale; /* the amounts are factors */
    size_t scale_count;
    double warming; /* K, of the air and the surface */
    HumidityRule humidity;
} Scenario;

/* Refuses two scenarios with one name, an experiment that the file lacks, and a gas that is absent
 * from the atmosphere. `set` may bring in a gas only if the baseline sets it too. With a null
 * atmosphere, only the names are checked. */
fw_status fw_scenarios_check(const Scenario *scenarios, size_t count, const Atmosphere *atmosphere,
                             fw_error *error);

/* A scenario's `set` and `scale` also change the gases that a cell holds. */
double fw_scenario_amount(const Scenario *scenario, GasAmount held);

/* Reads one column with the scenario applied; release it with fw_profile_free. */
fw_status fw_scenario_profile(const Scenario *scenario, const Atmosphere *atmosphere, size_t column,
                              Profile *profile, Warnings *warnings, fw_error *error);

#endif
