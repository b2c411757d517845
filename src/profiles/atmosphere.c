#include "profiles/atmosphere.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/limits.h"
#include "base/number.h"
#include "profiles/columns.h"

static fw_status check_experiment(const Atmosphere *atmosphere, size_t experiment, fw_error *error)
{
    const char *name = atmosphere->files.items[0].name;
    if (atmosphere->experiment_count == 0) {
        return BAD_INPUT(error, "%s has no experiments; only an RFMIP file does", name);
    }
    if (experiment >= atmosphere->experiment_count) {
        return BAD_INPUT(error, "there is no experiment %zu: those of %s run from 0 to %zu",
                         experiment, name, atmosphere->experiment_count - 1);
    }
    return FW_OK;
}

static fw_status take_options(const AtmosphereOptions *options, Atmosphere *atmosphere,
                              Warnings *warnings, fw_error *error)
{
    const SurfaceOptions *surface = &options->surface;
    if (surface->has_temperature && !(surface->temperature > 60.0 && surface->temperature < 1e4)) {
        return BAD_INPUT(error,
                         "surface.temperature: %g K is implausible; a bare number is in kelvin, "
                         "and Celsius is written as \"15 C\"",
                         surface->temperature);
    }
    TRY(fw_emissivity_load(surface, &atmosphere->emissivity, warnings, error));
    if (surface->has_pressure && !(surface->pressure > 0.0)) {
        return BAD_INPUT(error, "surface.pressure must be positive");
    }
    if (surface->has_altitude && !(fabs(surface->altitude) <= 1e5)) {
        return BAD_INPUT(error, "surface.altitude: %g km is implausible", 1e-3 * surface->altitude);
    }
    atmosphere->surface = *surface;
    atmosphere->surface.emissivity.file = NULL;
    atmosphere->surface.emissivity.pairs = NULL;
    TRY(fw_planet_create(&options->planet, &atmosphere->planet, error));
    atmosphere->planet_given = fw_planet_is_given(&options->planet);
    if (options->max_levels == 1 || options->max_levels > MAX_LAYERS + 1) {
        return BAD_INPUT(error, "atmosphere.max_levels must be from 2 to %zu", MAX_LAYERS + 1);
    }
    atmosphere->max_levels = options->max_levels;
    atmosphere->experiment = options->experiment;
    atmosphere->set = calloc(options->set_count + 1, sizeof *atmosphere->set);
    if (atmosphere->set == NULL) {
        return OUT_OF_MEMORY(error);
    }
    for (size_t n = 0; n < options->set_count; n++) {
        const GasAmount *given = &options->set[n];
        FixedAmount *fixed = &atmosphere->set[atmosphere->set_count++];
        if (strlen(given->gas) >= sizeof fixed->gas) {
            return BAD_INPUT(error, "atmosphere.set: the name \"%.40s\" is too long", given->gas);
        }
        TRY(fw_amount_check(given->gas, given->amount, error));
        fw_format(fixed->gas, sizeof fixed->gas, "%s", given->gas);
        fixed->amount = given->amount;
    }
    return FW_OK;
}

static fw_status open_files(const AtmosphereOptions *options, Atmosphere *atmosphere,
                            Warnings *warnings, fw_error *error)
{
    TRY(fw_profile_files_open(options, &atmosphere->files, warnings, error));
    atmosphere->file_column_count = 1;
    atmosphere->column_file = atmosphere->files.items;
    for (size_t n = 0; n < atmosphere->files.count; n++) {
        const ProfileFile *file = &atmosphere->files.items[n];
        if (file->column_count > 1) {
            if (atmosphere->file_column_count > 1 &&
                atmosphere->file_column_count != file->column_count) {
                return BAD_INPUT(error, "%s has %zu columns, but the file that it overlays has %zu",
                                 file->name, file->column_count, atmosphere->file_column_count);
            }
            atmosphere->column_file =
                atmosphere->file_column_count > 1 ? atmosphere->column_file : file;
            atmosphere->file_column_count = file->column_count;
        }
        if (atmosphere->experiment_count == 0) {
            atmosphere->experiment_count = file->experiment_count;
        }
    }
    return options->experiment > 0 ? check_experiment(atmosphere, options->experiment, error)
                                   : FW_OK;
}

static fw_status read_above(const AtmosphereOptions *options, Atmosphere *atmosphere,
                            Warnings *warnings, fw_error *error)
{
    const AtmosphereOptions own = {.profiles = &options->above,
                                   .profile_count = 1,
                                   .units = options->units,
                                   .unit_count = options->unit_count,
                                   .basis = options->basis,
                                   .planet = options->planet};
    Atmosphere alone = {.planet = atmosphere->planet};
    fw_status status = fw_profile_files_open(&own, &alone.files, warnings, error);
    if (status == FW_OK && alone.files.items[0].column_count > 1) {
        status = BAD_INPUT(error, "%s has many columns, and one is needed", options->above);
    }
    if (status == FW_OK) {
        size_t rows;
        status =
            fw_column_build(&alone, (ColumnChoice){0}, &atmosphere->above, &rows, warnings, error);
    }
    fw_profile_files_close(&alone.files);
    if (status != FW_OK) {
        fw_error_prefix(error, "atmosphere.above: ");
    }
    return status;
}

static fw_status choose_columns(const AtmosphereOptions *options, Atmosphere *atmosphere,
                                fw_error *error)
{
    const char *name = atmosphere->files.items[0].name;
    const size_t available = atmosphere->file_column_count;
    const size_t count = options->columns != NULL ? options->column_count : available;
    if (count == 0 || count > MAX_COLUMNS) {
        return BAD_INPUT(error, "%s: a run has 1 to %zu columns, not %zu; set atmosphere.columns",
                         name, MAX_COLUMNS, count);
    }
    atmosphere->column_count = count;
    if (options->columns == NULL) {
        return FW_OK;
    }
    atmosphere->numbers = malloc(count * sizeof *atmosphere->numbers);
    if (atmosphere->numbers == NULL) {
        return OUT_OF_MEMORY(error);
    }
    for (size_t n = 0; n < count; n++) {
        if (options->columns[n] >= available) {
            return BAD_INPUT(error,
                             "atmosphere.columns: there is no column %zu: those of %s run from 0 "
                             "to %zu",
                             options->columns[n], name, available - 1);
        }
        atmosphere->numbers[n] = options->columns[n];
    }
    return FW_OK;
}

/* Model output has columns with no values: under a mask, or where the ground is above all its
 * levels. They are found now, so that a long run does not stop at one. */
static fw_status leave_out_empty(const AtmosphereOptions *options, Atmosphere *atmosphere,
                                 Warnings *warnings, fw_error *error)
{
    const ProfileFile *file = atmosphere->files.items;
    size_t *kept = malloc(atmosphere->column_count * sizeof *kept);
    size_t count = 0;
    size_t first_empty = 0;
    fw_status status = kept != NULL ? FW_OK : OUT_OF_MEMORY(error);
    for (size_t column = 0; status == FW_OK && column < atmosphere->column_count; column++) {
        const size_t number = fw_atmosphere_column_number(atmosphere, column);
        bool has = true;
        status = fw_profile_file_has_column(file, (ColumnChoice){number, options->experiment}, &has,
                                            error);
        if (status == FW_BAD_INPUT && atmosphere->column_count > 1) {
            fw_error_prefix(error, "column %zu: ", number);
        }
        first_empty = count == column ? number : first_empty;
        kept[count] = number;
        count += has;
    }
    if (status != FW_OK || count == atmosphere->column_count) {
        free(kept);
        return status;
    }
    free(atmosphere->numbers);
    atmosphere->numbers = kept;
    const char *lack = file->grid != NULL ? "temperatures at fewer than two levels"
                                          : "no profile of temperature or of humidity";
    if (count == 0 || options->columns != NULL) {
        return BAD_INPUT(error, "%s: column %zu has %s%s", file->name,
                         count == 0 ? kept[0] : first_empty, lack,
                         options->columns != NULL ? "; leave it out of atmosphere.columns"
                                                  : ", like all the others");
    }
    fw_warn(warnings,
            "%s: %zu of its %zu columns are left out, as they have %s; the first is column %zu",
            file->name, atmosphere->column_count - count, atmosphere->column_count, lack,
            first_empty);
    atmosphere->column_count = count;
    return FW_OK;
}

static fw_status find_places(Atmosphere *atmosphere, fw_error *error)
{
    const Gridded *grid = atmosphere->column_file->grid;
    if (grid == NULL) {
        ColumnPlace place;
        TRY(fw_atmosphere_column_place(atmosphere, 0, &place, error));
        atmosphere->places = (ColumnPlaces){!isnan(place.latitude), !isnan(place.longitude),
                                            isnan(place.time) ? NULL : TEXT_TIME_UNITS, NULL};
        return FW_OK;
    }
    const DatasetVariable *time = grid->site[SITE_TIME].variable;
    atmosphere->places = (ColumnPlaces){
        grid->site[SITE_LATITUDE].variable != NULL, grid->site[SITE_LONGITUDE].variable != NULL,
        time != NULL ? time->units : NULL,
        time != NULL && time->calendar[0] != '\0' ? time->calendar : NULL};
    return FW_OK;
}

static fw_status weigh_columns(Atmosphere *atmosphere, fw_error *error)
{
    const ProfileFile *file = atmosphere->column_file;
    double *weights = atmosphere->weights = malloc(atmosphere->column_count * sizeof *weights);
    if (weights == NULL) {
        return OUT_OF_MEMORY(error);
    }
    double sum = 0.0;
    for (size_t column = 0; column < atmosphere->column_count; column++) {
        const size_t number = fw_atmosphere_column_number(atmosphere, column);
        TRY(fw_profile_file_site(file, (ColumnChoice){number, 0}, SITE_WEIGHT, &weights[column],
                                 error));
        if (!(weights[column] >= 0.0)) {
            return BAD_INPUT(error, "%s: the weight of column %zu is negative or missing",
                             file->name, number);
        }
        sum += weights[column];
    }
    const bool weighted = sum > 0.0 && isfinite(sum);
    for (size_t column = 0; column < atmosphere->column_count; column++) {
        weights[column] = weighted ? weights[column] / sum : 1.0 / (double)atmosphere->column_count;
    }
    return FW_OK;
}

static fw_status open_atmosphere(const AtmosphereOptions *options, Atmosphere *atmosphere,
                                 Warnings *warnings, fw_error *error)
{
    atmosphere->whole = true;
    TRY(take_options(options, atmosphere, warnings, error));
    TRY(open_files(options, atmosphere, warnings, error));
    if (options->above != NULL) {
        TRY(read_above(options, atmosphere, warnings, error));
    }
    TRY(choose_columns(options, atmosphere, error));
    if (atmosphere->files.items[0].column_count > 1) {
        TRY(leave_out_empty(options, atmosphere, warnings, error));
    }
    TRY(weigh_columns(atmosphere, error));
    TRY(find_places(atmosphere, error));
    const ColumnChoice choice = {fw_atmosphere_column_number(atmosphere, 0), options->experiment};
    Profile first;
    const fw_status status = fw_column_build(atmosphere, choice, &first, &atmosphere->first_rows,
                                             &atmosphere->first_warnings, error);
    if (status != FW_OK && atmosphere->file_column_count > 1) {
        fw_error_prefix(error, "column %zu: ", choice.column);
    }
    TRY(status);
    atmosphere->first = first;
    for (size_t n = 0; n < atmosphere->first_warnings.count; n++) {
        fw_warn(warnings, "%s", atmosphere->first_warnings.messages[n]);
    }
    return FW_OK;
}

fw_status fw_atmosphere_open(const AtmosphereOptions *options, Atmosphere **atmosphere,
                             Warnings *warnings, fw_error *error)
{
    *atmosphere = calloc(1, sizeof **atmosphere);
    if (*atmosphere == NULL) {
        return OUT_OF_MEMORY(error);
    }
    const fw_status status = open_atmosphere(options, *atmosphere, warnings, error);
    if (status != FW_OK) {
        fw_atmosphere_close(*atmosphere);
        *atmosphere = NULL;
    }
    return status;
}

void fw_atmosphere_close(Atmosphere *atmosphere)
{
    if (atmosphere == NULL) {
        return;
    }
    fw_profile_files_close(&atmosphere->files);
    fw_profile_free(&atmosphere->above);
    fw_profile_free(&atmosphere->first);
    fw_warnings_free(&atmosphere->first_warnings);
    fw_emissivity_free(&atmosphere->emissivity);
    free(atmosphere->set);
    free(atmosphere->numbers);
    free(atmosphere->weights);
    free(atmosphere);
}

size_t fw_atmosphere_column_count(const Atmosphere *atmosphere)
{
    return atmosphere->column_count;
}

size_t fw_atmosphere_column_number(const Atmosphere *atmosphere, size_t column)
{
    return atmosphere->numbers != NULL ? atmosphere->numbers[column] : column;
}

double fw_atmosphere_column_weight(const Atmosphere *atmosphere, size_t column)
{
    return atmosphere->weights[column];
}

size_t fw_atmosphere_experiment_count(const Atmosphere *atmosphere)
{
    return atmosphere->experiment_count;
}

ColumnPlaces fw_atmosphere_places(const Atmosphere *atmosphere)
{
    return atmosphere->places;
}

fw_status fw_atmosphere_column_place(const Atmosphere *atmosphere, size_t column,
                                     ColumnPlace *place, fw_error *error)
{
    const ProfileFile *file = atmosphere->column_file;
    const ColumnChoice choice = {fw_atmosphere_column_number(atmosphere, column), 0};
    TRY(fw_profile_file_site(file, choice, SITE_LATITUDE, &place->latitude, error));
    TRY(fw_profile_file_site(file, choice, SITE_LONGITUDE, &place->longitude, error));
    return fw_profile_file_site(file, choice, SITE_TIME, &place->time, error);
}

const Profile *fw_atmosphere_first(const Atmosphere *atmosphere)
{
    return &atmosphere->first;
}

const EmissivitySpectrum *fw_atmosphere_emissivity(const Atmosphere *atmosphere)
{
    return atmosphere->emissivity.count > 0 ? &atmosphere->emissivity : NULL;
}

/* With many columns, one warning stands for all that the first column did not give. */
static void summarise_warnings(const Atmosphere *atmosphere, const Warnings *own,
                               Warnings *warnings)
{
    const Warnings *first = &atmosphere->first_warnings;
    for (size_t n = 0; n < own->count; n++) {
        bool known = false;
        for (size_t m = 0; m < first->count; m++) {
            known = known || strcmp(own->messages[n], first->messages[m]) == 0;
        }
        if (!known) {
            fw_warn(warnings,
                    "%s: columns after the first have gaps or doubtful values; choose one with "
                    "atmosphere.columns to see its own warnings",
                    atmosphere->files.items[0].name);
        }
    }
}

static fw_status read_column(const Atmosphere *atmosphere, size_t column, size_t experiment,
                             Profile *profile, Warnings *warnings, fw_error *error)
{
    const Profile *first = &atmosphere->first;
    if (column == 0 && experiment == atmosphere->experiment) {
        return fw_profile_copy(first, profile, error);
    }
    const ColumnChoice choice = {fw_atmosphere_column_number(atmosphere, column), experiment};
    Warnings own = {0};
    size_t rows;
    const fw_status status = fw_column_build(atmosphere, choice, profile, &rows, &own, error);
    summarise_warnings(atmosphere, &own, warnings);
    fw_warnings_free(&own);
    TRY(status);
    bool alike =
        profile->level_count == first->level_count && profile->gas_count == first->gas_count;
    for (size_t g = 0; alike && g < first->gas_count; g++) {
        alike = fw_profile_gas(profile, first->gases[g].name) != NULL;
    }
    if (!alike) {
        fw_profile_free(profile);
        return BAD_INPUT(error,
                         "%s: it has other levels or gases than the first column; choose columns "
                         "that are alike with atmosphere.columns",
                         atmosphere->files.items[0].name);
    }
    return FW_OK;
}

fw_status fw_atmosphere_read(const Atmosphere *atmosphere, size_t column, Profile *profile,
                             Warnings *warnings, fw_error *error)
{
    return read_column(atmosphere, column, atmosphere->experiment, profile, warnings, error);
}

fw_status fw_atmosphere_read_experiment(const Atmosphere *atmosphere, size_t column,
                                        size_t experiment, Profile *profile, Warnings *warnings,
                                        fw_error *error)
{
    *profile = (Profile){0};
    TRY(check_experiment(atmosphere, experiment, error));
    return read_column(atmosphere, column, experiment, profile, warnings, error);
}
