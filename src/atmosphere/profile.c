#include "atmosphere/profile.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/limits.h"
#include "base/word.h"

fw_status fw_profile_allocate(size_t level_count, Profile *profile, fw_error *error)
{
    *profile = (Profile){.level_count = level_count,
                         .altitude = calloc(level_count, sizeof(double)),
                         .pressure = calloc(level_count, sizeof(double)),
                         .temperature = calloc(level_count, sizeof(double)),
                         .surface_emissivity = 1.0,
                         .surface_albedo = NAN,
                         .solar_zenith = NAN,
                         .solar_irradiance = NAN,
                         .planet = fw_earth};
    if (profile->altitude == NULL || profile->pressure == NULL || profile->temperature == NULL) {
        fw_profile_free(profile);
        return OUT_OF_MEMORY(error);
    }
    return FW_OK;
}

fw_status fw_profile_add_gas(Profile *profile, const char *name, bool on_layers, fw_error *error)
{
    ProfileGas gas = {0};
    if (strlen(name) >= sizeof gas.name) {
        return BAD_INPUT(error, "the gas name \"%.40s\" is longer than %zu characters", name,
                         sizeof gas.name - 1);
    }
    if (profile->gas_count >= MAX_PROFILE_GASES) {
        return BAD_INPUT(error, "a profile may have at most %zu gases", MAX_PROFILE_GASES);
    }
    memcpy(gas.name, name, strlen(name) + 1);
    ProfileGas *gases = realloc(profile->gases, (profile->gas_count + 1) * sizeof *gases);
    if (gases == NULL) {
        return OUT_OF_MEMORY(error);
    }
    profile->gases = gases;
    gas.fraction = calloc(profile->level_count, sizeof(double));
    gas.layer_fraction = on_layers ? calloc(profile->level_count, sizeof(double)) : NULL;
    if (gas.fraction == NULL || (on_layers && gas.layer_fraction == NULL)) {
        free(gas.fraction);
        free(gas.layer_fraction);
        return OUT_OF_MEMORY(error);
    }
    gases[profile->gas_count++] = gas;
    return FW_OK;
}

/* A null array has a null copy. */
static double *duplicate(const double *values, size_t count, bool *failed)
{
    if (values == NULL) {
        return NULL;
    }
    double *copy = malloc(count * sizeof *copy);
    if (copy == NULL) {
        *failed = true;
        return NULL;
    }
    return memcpy(copy, values, count * sizeof *copy);
}

fw_status fw_profile_copy(const Profile *profile, Profile *copy, fw_error *error)
{
    const size_t levels = profile->level_count;
    *copy = *profile;
    copy->gases = calloc(profile->gas_count + 1, sizeof *copy->gases);
    bool failed = copy->gases == NULL;
    copy->gas_count = failed ? 0 : profile->gas_count;
    copy->altitude = duplicate(profile->altitude, levels, &failed);
    copy->pressure = duplicate(profile->pressure, levels, &failed);
    copy->temperature = duplicate(profile->temperature, levels, &failed);
    copy->layer_pressure = duplicate(profile->layer_pressure, levels - 1, &failed);
    copy->layer_temperature = duplicate(profile->layer_temperature, levels - 1, &failed);
    for (size_t g = 0; g < copy->gas_count; g++) {
        const ProfileGas *gas = &profile->gases[g];
        copy->gases[g] = *gas;
        copy->gases[g].fraction = duplicate(gas->fraction, levels, &failed);
        copy->gases[g].layer_fraction = duplicate(gas->layer_fraction, levels - 1, &failed);
    }
    if (failed) {
        fw_profile_free(copy);
        return OUT_OF_MEMORY(error);
    }
    return FW_OK;
}

void fw_profile_free(Profile *profile)
{
    for (size_t g = 0; g < profile->gas_count; g++) {
        free(profile->gases[g].fraction);
        free(profile->gases[g].layer_fraction);
    }
    free(profile->gases);
    free(profile->altitude);
    free(profile->pressure);
    free(profile->temperature);
    free(profile->layer_pressure);
    free(profile->layer_temperature);
    *profile = (Profile){0};
}

ProfileGas *fw_profile_gas(const Profile *profile, const char *name)
{
    for (size_t g = 0; g < profile->gas_count; g++) {
        const char *own = profile->gases[g].name;
        if (fw_lower(own[0]) == fw_lower(name[0]) && fw_word_equal(own, name)) {
            return &profile->gases[g];
        }
    }
    return NULL;
}

/* HITRAN's molecules by number, and then the others by name. */
static bool comes_before(const ProfileGas *a, int a_molecule, const ProfileGas *b, int b_molecule)
{
    return a_molecule != b_molecule ? a_molecule < b_molecule : strcmp(a->name, b->name) < 0;
}

void fw_profile_sort_gases(Profile *profile)
{
    int molecules[MAX_PROFILE_GASES];
    for (size_t g = 0; g < profile->gas_count; g++) {
        const ProfileGas gas = profile->gases[g];
        const Gas *known = fw_gas_find(gas.name);
        const int molecule = known != NULL && known->molecule > 0 ? known->molecule : INT_MAX;
        size_t place = g;
        for (; place > 0 &&
               comes_before(&gas, molecule, &profile->gases[place - 1], molecules[place - 1]);
             place--) {
            profile->gases[place] = profile->gases[place - 1];
            molecules[place] = molecules[place - 1];
        }
        profile->gases[place] = gas;
        molecules[place] = molecule;
    }
}
