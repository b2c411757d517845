#include "profiles/profile_file.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "io/file.h"
#include "io/unpack.h"

typedef enum {
    CONTENT_TEXT,
    CONTENT_NETCDF,
    CONTENT_PACKED_NETCDF
} FileContent;

/* Damage to an archive is left for the reader of text to report. */
static fw_status find_content(const char *name, FileContent *content, fw_error *error)
{
    unsigned char head[16];
    size_t count = 0;
    *content = fw_dataset_is_netcdf(name) ? CONTENT_NETCDF : CONTENT_TEXT;
    Unpacker *unpacker;
    if (*content == CONTENT_NETCDF || !fw_file_is_regular(name) ||
        fw_unpack_open(name, NULL, 0, &unpacker, NULL) != FW_OK) {
        return FW_OK;
    }
    fw_status status = FW_OK;
    bool found = false;
    if (fw_unpack_next(unpacker, &found, NULL) == FW_OK && found &&
        fw_unpack_read(unpacker, head, sizeof head, &count, NULL) == FW_OK) {
        *content = fw_dataset_has_mark(head, count) ? CONTENT_PACKED_NETCDF : CONTENT_TEXT;
        status = fw_format_check_mark(name, fw_unpack_name(unpacker), head, count, error);
    }
    fw_unpack_close(unpacker);
    return status;
}

static fw_status explain_absence(const char *name, fw_error *error)
{
    const char *nearest = fw_afgl_nearest(fw_path_name(name));
    if (nearest != NULL) {
        return BAD_INPUT(error, "%s: no such file; did you mean the built-in profile \"%s\"?", name,
                         nearest);
    }
    char list[256] = "";
    fw_afgl_list(list, sizeof list);
    return BAD_INPUT(error, "%s: no such file, and not a built-in profile (%s)", name, list);
}

/* How much a column has: 1 for temperatures at two or more levels, and 2 with humidity too. */
static int completeness(const Readings *readings)
{
    bool humid = false;
    for (size_t a = 0; a < readings->amount_count; a++) {
        humid = humid || (strcmp(readings->amounts[a].gas, "H2O") == 0 &&
                          fw_count_known(readings->amounts[a].values, readings->count) > 0);
    }
    return fw_count_known(readings->temperature, readings->count) < 2 ? 0 : 1 + humid;
}

/* An archive has balloons that measured only the wind, or no humidity. They are left empty. */
static fw_status tidy_columns(ProfileFile *file, Warnings *warnings, fw_error *error)
{
    int most = 0;
    for (size_t column = 0; column < file->column_count; column++) {
        const int own = completeness(&file->kept[column]);
        most = own > most ? own : most;
    }
    for (size_t column = 0; column < file->column_count; column++) {
        Readings *readings = &file->kept[column];
        readings->count = completeness(readings) < most ? 0 : readings->count;
        readings->other_planet = file->other_planet;
        TRY(readings->count > 0 || file->column_count == 1
                ? fw_readings_tidy(readings, file->basis, warnings, error)
                : FW_OK);
    }
    return FW_OK;
}

static fw_status open_text(ProfileFile *file, const Naming *naming, bool recognise_only,
                           Warnings *warnings, fw_error *error)
{
    ProfileText text = {.name = file->name, .naming = naming};
    const ProfileFormat *format = NULL;
    const bool builtin = fw_atmosphere_is_builtin(file->name);
    const fw_status status =
        builtin ? fw_afgl_read(&text, file->basis, error)
                : fw_format_read_file(&text, recognise_only, &format, warnings, error);
    file->kind = format != NULL ? format->name : "built-in AFGL 1986 atmosphere";
    file->kept = text.columns;
    file->column_count = text.column_count;
    TRY(status);
    TRY(builtin ? FW_OK : tidy_columns(file, warnings, error));
    for (size_t column = 0; column < file->column_count; column++) {
        const size_t rows = file->kept[column].count;
        file->most_rows = rows > file->most_rows ? rows : file->most_rows;
    }
    return FW_OK;
}

static fw_status open_dataset(ProfileFile *file, const AtmosphereOptions *arrays, bool packed,
                              fw_error *error)
{
    file->grid = calloc(1, sizeof *file->grid);
    if (file->grid == NULL) {
        return OUT_OF_MEMORY(error);
    }
    Dataset *dataset = &file->grid->dataset;
    if (arrays != NULL) {
        return fw_dataset_add_arrays(dataset, "the profile", arrays->arrays, arrays->array_count,
                                     error);
    }
    fw_status status;
#pragma omp critical(farwing_hdf5)
    status = fw_dataset_add_file(dataset, file->name, packed, error);
    return status;
}

/* A null name stands for the options' arrays. A dataset is only opened. */
static fw_status open_file(const char *name, const AtmosphereOptions *options, const Naming *naming,
                           bool recognise_only, ProfileFile *file, Warnings *warnings,
                           fw_error *error)
{
    Planet planet;
    TRY(fw_planet_create(&options->planet, &planet, error));
    *file = (ProfileFile){.name = strdup(name != NULL ? name : "the profile"),
                          .basis = options->basis,
                          .other_planet = !fw_planet_has_air(&planet)};
    if (file->name == NULL) {
        return OUT_OF_MEMORY(error);
    }
    if (name == NULL) {
        return open_dataset(file, options, false, error);
    }
    FileContent content = CONTENT_TEXT;
    if (!fw_atmosphere_is_builtin(name)) {
        TRY(fw_file_exists(name) ? find_content(name, &content, error)
                                 : explain_absence(name, error));
    }
    return content == CONTENT_TEXT
               ? open_text(file, naming, recognise_only, warnings, error)
               : open_dataset(file, NULL, content == CONTENT_PACKED_NETCDF, error);
}

static void close_file(ProfileFile *file)
{
    if (file->grid != NULL) {
#pragma omp critical(farwing_hdf5)
        fw_gridded_free(file->grid);
    }
    for (size_t column = 0; file->kept != NULL && column < file->column_count; column++) {
        fw_readings_free(&file->kept[column]);
    }
    free(file->grid);
    free(file->kept);
    free(file->name);
    *file = (ProfileFile){0};
}

void fw_profile_files_close(ProfileFiles *files)
{
    for (size_t n = 0; n < files->count; n++) {
        close_file(&files->items[n]);
    }
    free(files->items);
    *files = (ProfileFiles){0};
}

static fw_status join_if_complement(ProfileFile *earlier, ProfileFile *last, const Naming *naming,
                                    bool *joined, fw_error *error)
{
    DatasetMatch match;
    TRY(fw_datasets_compare(&earlier->grid->dataset, &last->grid->dataset, naming, &match, error));
    *joined = match.complement;
    if (!match.complement) {
        if (match.differing != NULL) {
            earlier->grid->differing =
                fw_dataset_dimension(&earlier->grid->dataset, match.differing).name;
            last->grid->differing = match.differing;
        }
        return FW_OK;
    }
    char *names = fw_format_new("%.400s + %s", earlier->name, fw_path_name(last->name));
    if (names == NULL) {
        return OUT_OF_MEMORY(error);
    }
    free(earlier->name);
    earlier->name = names;
    return fw_dataset_join(&earlier->grid->dataset, &last->grid->dataset, error);
}

/* Makes the last file a part of an earlier dataset that it complements, if there is one. */
static fw_status join_last(ProfileFiles *files, const Naming *naming, fw_error *error)
{
    ProfileFile *last = &files->items[files->count - 1];
    fw_status status = FW_OK;
    bool joined = false;
    for (size_t n = files->count - 1;
         last->grid != NULL && n-- > 0 && !joined && status == FW_OK;) {
        if (files->items[n].grid == NULL) {
            break; /* it must overlay the text between them too */
        }
#pragma omp critical(farwing_hdf5)
        status = join_if_complement(&files->items[n], last, naming, &joined, error);
    }
    if (joined && status == FW_OK) {
        close_file(last);
        files->count--;
    }
    return status;
}

static fw_status discover(ProfileFile *file, const Naming *naming, Warnings *warnings,
                          fw_error *error)
{
    Gridded *grid = file->grid;
    grid->name = file->name;
    fw_status status;
#pragma omp critical(farwing_hdf5)
    status = fw_gridded_discover(grid, naming, warnings, error);
    if (status != FW_OK && grid->differing != NULL) {
        fw_error_prefix(error, "the files differ in %s, so each must be a profile by itself: ",
                        grid->differing);
    }
    for (size_t axis = 0; grid->differing != NULL && axis < grid->axis_count; axis++) {
        if (strcmp(grid->axes[axis].name, grid->differing) == 0) {
            fw_warn(warnings,
                    "atmosphere.profile: the files differ in %s, but their columns are matched by "
                    "number; a later file overlays the first, and does not add to its columns",
                    grid->differing);
        }
    }
    file->kind = grid->kind;
    file->column_count = grid->column_count;
    file->experiment_count = grid->experiments.size;
    file->most_rows = grid->levels.size;
    return status;
}

static fw_status open_files(const AtmosphereOptions *options, const Naming *naming,
                            ProfileFiles *files, Warnings *warnings, fw_error *error)
{
    const size_t in_memory = options->array_count > 0;
    for (size_t n = 0; n < in_memory + options->profile_count; n++) {
        const char *name = n < in_memory ? NULL : options->profiles[n - in_memory];
        TRY(open_file(name, options, naming, false, &files->items[files->count++], warnings,
                      error));
        TRY(join_last(files, naming, error));
    }
    for (size_t n = 0; n < files->count; n++) {
        TRY(files->items[n].grid != NULL ? discover(&files->items[n], naming, warnings, error)
                                         : FW_OK);
    }
    for (size_t n = 0; n < naming->variable_count; n++) {
        if (!naming->found[n]) {
            return BAD_INPUT(error, "atmosphere.variables: %s has no variable or column \"%.60s\"",
                             files->items[0].name, naming->variables[n].name);
        }
    }
    return FW_OK;
}

fw_status fw_profile_files_open(const AtmosphereOptions *options, ProfileFiles *files,
                                Warnings *warnings, fw_error *error)
{
    *files = (ProfileFiles){0};
    if (options->profile_count + options->array_count == 0) {
        return BAD_INPUT(error, "atmosphere.profile is missing; give a file, or us-standard");
    }
    const SurfaceOptions *surface = &options->surface;
    const bool ground = surface->has_pressure || surface->has_altitude;
    const Naming naming = {.units = options->units,
                           .unit_count = options->unit_count,
                           .variables = options->variables,
                           .variable_count = options->variable_count,
                           .found = calloc(options->variable_count + 1, sizeof *naming.found),
                           .overridden = {[SITE_SURFACE_PRESSURE] = ground,
                                          [SITE_SURFACE_ALTITUDE] = ground,
                                          [SITE_SURFACE_TEMPERATURE] = surface->has_temperature,
                                          [SITE_EMISSIVITY] = surface->emissivity.has_number ||
                                                              surface->emissivity.file != NULL ||
                                                              surface->emissivity.pair_count > 0}};
    files->items = calloc(options->profile_count + 1, sizeof *files->items);
    const fw_status status = files->items != NULL && naming.found != NULL
                                 ? open_files(options, &naming, files, warnings, error)
                                 : OUT_OF_MEMORY(error);
    free(naming.found);
    return status;
}

bool fw_atmosphere_recognises(const char *name)
{
    ProfileFile file = {0};
    const Naming naming = {0};
    fw_status status = open_file(name, &(AtmosphereOptions){0}, &naming, true, &file, NULL, NULL);
    if (status == FW_OK && file.grid != NULL) {
        status = discover(&file, &naming, NULL, NULL);
    }
    close_file(&file);
    return status == FW_OK;
}

static ColumnChoice within(const ProfileFile *file, ColumnChoice choice)
{
    return (ColumnChoice){file->column_count > 1 ? choice.column : 0,
                          file->experiment_count > 0 ? choice.experiment : 0};
}

fw_status fw_profile_file_read(const ProfileFile *file, ColumnChoice choice, Readings *readings,
                               Warnings *warnings, fw_error *error)
{
    *readings = (Readings){0};
    choice = within(file, choice);
    if (file->grid == NULL) {
        return fw_readings_copy(&file->kept[choice.column], readings, error);
    }
    fw_status status;
#pragma omp critical(farwing_hdf5)
    status = fw_gridded_read(file->grid, choice, readings, error);
    readings->other_planet = file->other_planet;
    return status == FW_OK ? fw_readings_tidy(readings, file->basis, warnings, error) : status;
}

fw_status fw_profile_file_site(const ProfileFile *file, ColumnChoice choice, SiteValue which,
                               double *value, fw_error *error)
{
    choice = within(file, choice);
    if (file->grid == NULL) {
        *value = which == SITE_WEIGHT ? 1.0 : file->kept[choice.column].site[which];
        return FW_OK;
    }
    fw_status status;
#pragma omp critical(farwing_hdf5)
    status = fw_gridded_site(file->grid, choice, which, value, error);
    return status;
}

fw_status fw_profile_file_has_column(const ProfileFile *file, ColumnChoice choice, bool *has,
                                     fw_error *error)
{
    choice = within(file, choice);
    if (file->grid == NULL) {
        *has = file->kept[choice.column].count > 0;
        return FW_OK;
    }
    fw_status status;
#pragma omp critical(farwing_hdf5)
    status = fw_gridded_has_temperatures(file->grid, choice, has, error);
    return status;
}
