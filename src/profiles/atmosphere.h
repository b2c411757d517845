/* The air: reading users' profiles, dividing them into layers, and tracing rays through them.
 *
 *     options -> Atmosphere (many columns) -> Profile (one, on levels) -> Layers -> Rays
 *
 * This header opens an atmosphere. See profile.h, layers.h, ray.h and surface.h for the rest. */
#ifndef FARWING_PROFILES_ATMOSPHERE_H
#define FARWING_PROFILES_ATMOSPHERE_H

#include <stdbool.h>
#include <stddef.h>

#include "atmosphere/profile.h"
#include "atmosphere/surface.h"
#include "base/error.h"

typedef struct {
    const char *column; /* as the file's header spells it, in any letter case */
    const char *unit;
} ColumnUnit;

typedef struct {
    const char *quantity; /* such as "temperature", "H2O" or "surface_pressure" */
    const char *name;     /* of a variable or a column in the file */
} VariableName;

typedef enum {
    AMOUNTS_AS_FORMAT_SAYS, /* per moist air, unless the format says otherwise */
    AMOUNTS_DRY,
    AMOUNTS_MOIST
} AmountBasis;

/* The keys under `atmosphere`, `surface` and `planet`. All zeros is the default for every key. */
typedef struct {
    const char *const *profiles; /* built-in names or files; later ones overlay the first */
    size_t profile_count;
    /* A caller's arrays come before all of `profiles`. They are borrowed until the atmosphere is
     * closed, and are read as the variables of a netCDF file are. */
    const fw_array *arrays;
    size_t array_count;
    const ColumnUnit *units;
    size_t unit_count;
    const VariableName *variables;
    size_t variable_count;
    const GasAmount *set;
    size_t set_count;
    AmountBasis basis;     /* `dry` */
    const char *above;     /* a built-in name or a file, or null */
    const size_t *columns; /* from 0; null for all */
    size_t column_count;
    size_t experiment; /* of an RFMIP file, from 0 */
    size_t max_levels; /* thin a longer profile to this many; 0 thins only long soundings */
    SurfaceOptions surface;
    PlanetOptions planet;
} AtmosphereOptions;

/* A set of columns, each read from its file when it is asked for. */
typedef struct Atmosphere Atmosphere;

/* Opens the files and checks the first column. Copies what it needs of the options. */
fw_status fw_atmosphere_open(const AtmosphereOptions *options, Atmosphere **atmosphere,
                             Warnings *warnings, fw_error *error);
void fw_atmosphere_close(Atmosphere *atmosphere);

/* Columns are counted from 0 among the chosen ones. All have the same level count and gases. */
size_t fw_atmosphere_column_count(const Atmosphere *atmosphere);
size_t fw_atmosphere_column_number(const Atmosphere *atmosphere, size_t column); /* in the file */
double fw_atmosphere_column_weight(const Atmosphere *atmosphere, size_t column); /* sum to 1 */
size_t fw_atmosphere_experiment_count(const Atmosphere *atmosphere); /* 0 if the file has none */

/* Where and when the columns are. Each of these is there for all columns or for none. */
typedef struct {
    bool has_latitude;
    bool has_longitude;
    const char *time_units; /* as CF writes them; null without times. The atmosphere owns both. */
    const char *calendar;   /* null for the standard one */
} ColumnPlaces;

/* NaN for what the file lacks. */
typedef struct {
    double latitude;  /* degrees north */
    double longitude; /* degrees east */
    double time;      /* in ColumnPlaces.time_units */
} ColumnPlace;

ColumnPlaces fw_atmosphere_places(const Atmosphere *atmosphere);
/* Safe in threads as fw_atmosphere_read is. */
fw_status fw_atmosphere_column_place(const Atmosphere *atmosphere, size_t column,
                                     ColumnPlace *place, fw_error *error);

/* The first column, for its level count and its gases. */
const Profile *fw_atmosphere_first(const Atmosphere *atmosphere);
/* The surface's emissivity by wavenumber, or null when each profile's single number holds. */
const EmissivitySpectrum *fw_atmosphere_emissivity(const Atmosphere *atmosphere);

/* Reads one column with every option applied; release it with fw_profile_free. Several threads
 * may call these at once, but not from inside the critical section farwing_hdf5. An error does not
 * say which column it is about. */
fw_status fw_atmosphere_read(const Atmosphere *atmosphere, size_t column, Profile *profile,
                             Warnings *warnings, fw_error *error);
fw_status fw_atmosphere_read_experiment(const Atmosphere *atmosphere, size_t column,
                                        size_t experiment, Profile *profile, Warnings *warnings,
                                        fw_error *error);

/* A column as a caller holds it, in either order. */
typedef struct {
    size_t level_count;
    const double *altitude;    /* m; null to derive it */
    const double *pressure;    /* Pa; null to derive it, from 1 atm at sea level */
    const double *temperature; /* K */
    size_t gas_count;
    const char *const *gases;
    const double *const *fractions; /* [gas][level], mole fractions */
    bool dry;
} ProfileArrays;

/* Checks and copies the arrays. The surface is black, at the lowest level's temperature. */
fw_status fw_profile_from_arrays(const ProfileArrays *arrays, Profile *profile, Warnings *warnings,
                                 fw_error *error);

/* Whether this is the name of a built-in profile, and so not a path. */
bool fw_atmosphere_is_builtin(const char *name);
/* Whether this is a built-in name, or a file whose content looks like a profile. */
bool fw_atmosphere_recognises(const char *name);

/* What was understood, as lines of text for `farwing info`. The caller frees the text. */
fw_status fw_atmosphere_describe(const Atmosphere *atmosphere, char **text, fw_error *error);

#endif
