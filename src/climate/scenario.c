#include "climate/scenario.h"

#include <math.h>
#include <string.h>

#include "base/isotopologue.h"
#include "base/word.h"

static const char *name_of(const Scenario *scenario)
{
    return scenario->name != NULL ? scenario->name : "";
}

static bool sets_gas(const Scenario *scenario, const char *gas)
{
    for (size_t i = 0; i < scenario->set_count; i++) {
        if (fw_gas_same(scenario->set[i].gas, gas)) {
            return true;
        }
    }
    return false;
}

static fw_status check_gas(const char *gas, const Profile *profile, const Scenario *setter,
                           fw_error *error)
{
    const Gas *whole = fw_gas_whole(fw_gas_find(gas)); /* holds its isotopologues */
    if (fw_profile_gas(profile, fw_gas_canonical(gas)) != NULL || sets_gas(setter, gas) ||
        (whole != NULL && fw_profile_gas(profile, whole->name) != NULL)) {
        return FW_OK;
    }
    char present[512] = "";
    for (size_t i = 0; i < profile->gas_count; i++) {
        fw_word_list_add(present, sizeof present, profile->gases[i].name);
    }
    return BAD_INPUT(error,
                     "%s is absent from the atmosphere, which has %s; give it an amount under "
                     "atmosphere.set, which may be 0",
                     gas, profile->gas_count > 0 ? present : "no gases");
}

static fw_status check_scenario(const Scenario *scenario, const Scenario *baseline,
                                const Atmosphere *atmosphere, fw_error *error)
{
    const size_t experiments = fw_atmosphere_experiment_count(atmosphere);
    if (scenario->has_experiment && experiments == 0) {
        return BAD_INPUT(error, "`experiment` needs an RFMIP file as the atmosphere's profile");
    }
    if (scenario->has_experiment && scenario->experiment >= experiments) {
        return BAD_INPUT(error, "there is no experiment %zu; the profile's run from 0 to %zu",
                         scenario->experiment, experiments - 1);
    }
    const Profile *profile = fw_atmosphere_first(atmosphere);
    for (size_t i = 0; i < scenario->set_count; i++) {
        TRY(check_gas(scenario->set[i].gas, profile, baseline, error));
    }
    for (size_t i = 0; i < scenario->scale_count; i++) {
        const GasAmount *scale = &scenario->scale[i];
        TRY(check_gas(scale->gas, profile, scenario, error));
        if (!(scale->amount >= 0.0 && isfinite(scale->amount))) {
            return BAD_INPUT(error, "%s is scaled by %g; the factor must not be negative",
                             scale->gas, scale->amount);
        }
    }
    return FW_OK;
}

fw_status fw_scenarios_check(const Scenario *scenarios, size_t count, const Atmosphere *atmosphere,
                             fw_error *error)
{
    for (size_t s = 0; s < count; s++) {
        const char *name = name_of(&scenarios[s]);
        for (size_t earlier = 0; earlier < s; earlier++) {
            if (strcmp(name_of(&scenarios[earlier]), name) == 0) {
                return BAD_INPUT(error, "two scenarios have the name \"%s\"; rename one", name);
            }
        }
        if (atmosphere != NULL &&
            check_scenario(&scenarios[s], &scenarios[0], atmosphere, error) != FW_OK) {
            fw_error_prefix(error, "scenario \"%s\": ", name);
            return FW_BAD_INPUT;
        }
    }
    return FW_OK;
}

static fw_status apply(const Scenario *scenario, Profile *profile, fw_error *error)
{
    for (size_t i = 0; i < scenario->set_count; i++) {
        TRY(fw_profile_set_gas(profile, scenario->set[i].gas, scenario->set[i].amount, error));
    }
    for (size_t i = 0; i < scenario->scale_count; i++) {
        TRY(fw_profile_scale_gas(profile, scenario->scale[i].gas, scenario->scale[i].amount,
                                 error));
    }
    if (scenario->warming != 0.0) {
        TRY(fw_profile_warm(profile, scenario->warming, scenario->humidity, error));
    }
    return FW_OK;
}

fw_status fw_scenario_profile(const Scenario *scenario, const Atmosphere *atmosphere, size_t column,
                              Profile *profile, Warnings *warnings, fw_error *error)
{
    TRY(scenario->has_experiment
            ? fw_atmosphere_read_experiment(atmosphere, column, scenario->experiment, profile,
                                            warnings, error)
            : fw_atmosphere_read(atmosphere, column, profile, warnings, error));
    const fw_status status = apply(scenario, profile, error);
    if (status != FW_OK) {
        fw_error_prefix(error, "scenario \"%s\": ", name_of(scenario));
        fw_profile_free(profile);
    }
    return status;
}

double fw_scenario_amount(const Scenario *scenario, GasAmount held)
{
    for (size_t i = 0; i < scenario->set_count; i++) {
        if (fw_gas_same(scenario->set[i].gas, held.gas)) {
            held.amount = scenario->set[i].amount;
        }
    }
    for (size_t i = 0; i < scenario->scale_count; i++) {
        if (fw_gas_same(scenario->scale[i].gas, held.gas)) {
            held.amount *= scenario->scale[i].amount;
        }
    }
    return held.amount;
}
