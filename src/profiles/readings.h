/* A column as a file gives it: in any order, with gaps, and with amounts in any form. Every format
 * fills in Readings, and the same steps then make a Profile of them: tidy, overlay, assemble. */
#ifndef FARWING_PROFILES_READINGS_H
#define FARWING_PROFILES_READINGS_H

#include <stdbool.h>
#include <stddef.h>

#include "atmosphere/profile.h"
#include "base/error.h"
#include "base/units.h"
#include "profiles/atmosphere.h"

typedef enum {
    FORM_FRACTION,               /* mole fraction; tidying turns it into one of the next two */
    FORM_MOIST_FRACTION,         /* mol per mol of moist air */
    FORM_DRY_FRACTION,           /* mol per mol of dry air */
    FORM_MASS_FRACTION,          /* kg per kg of moist air, as in specific humidity */
    FORM_MASS_RATIO,             /* kg per kg of dry air, as in a sonde's mixing ratio */
    FORM_NUMBER_DENSITY,         /* molecules/cm3 */
    FORM_MASS_DENSITY,           /* kg/m3 */
    FORM_PARTIAL_PRESSURE,       /* Pa */
    FORM_DEW_POINT,              /* K */
    FORM_RELATIVE_HUMIDITY,      /* 1 at saturation over water */
    FORM_RELATIVE_HUMIDITY_MIXED /* 1 at saturation over ECMWF's blend of water and ice */
} AmountForm;

typedef struct {
    char gas[GAS_NAME_SIZE];
    AmountForm form;
    double *values;       /* on rows */
    double *layer_values; /* between rows, for a file with layers; else null */
} AmountColumn;

/* What a column has one of. */
typedef enum {
    SITE_SURFACE_PRESSURE,    /* Pa */
    SITE_SURFACE_ALTITUDE,    /* m */
    SITE_SURFACE_TEMPERATURE, /* K */
    SITE_EMISSIVITY,
    SITE_ALBEDO,
    SITE_SOLAR_ZENITH, /* degrees */
    SITE_IRRADIANCE,   /* W/m2 */
    SITE_LATITUDE,     /* degrees; this and the rest do not change the profile */
    SITE_LONGITUDE,
    SITE_TIME,
    SITE_WEIGHT,
    SITE_VALUE_COUNT
} SiteValue;

/* NaN is a missing value. A file with layers has all of `layer_pressure`, `layer_temperature` and
 * its amounts' `layer_values`, and no gaps; or else only `layer_temperature`, beside its levels. */
typedef struct {
    const char *name; /* borrowed, for messages */
    size_t count;
    size_t *line;        /* of each row in a text file; 0 where there is none */
    double *altitude;    /* m */
    double *pressure;    /* Pa */
    double *temperature; /* K */
    double *layer_pressure;
    double *layer_temperature;
    /* A gas may come more than once; at each level the first that has a value counts. */
    AmountColumn *amounts;
    size_t amount_count;
    double site[SITE_VALUE_COUNT];
    bool dry;          /* the format gives amounts per dry air */
    bool sounding;     /* rows are a balloon's flight: it may hover and fall, and may be thinned */
    bool above_ground; /* altitudes count from the surface, not from sea level */
    bool isobaric; /* rows are the pressure levels of a grid, which know nothing of the ground */
    bool other_planet; /* what the Earth cannot have is no sign of a slip */
    /* The units that the file stated, to recognise a wrong label; zero where there was none. */
    Unit pressure_unit;
    Unit temperature_unit;
} Readings;

/* All values start missing. Release with fw_readings_free, even after a failure. */
fw_status fw_readings_create(const char *name, size_t count, Readings *readings, fw_error *error);
fw_status fw_readings_add_layers(Readings *readings, bool only_temperature, fw_error *error);
/* The new column is last, and the pointer lasts until the next is added. */
fw_status fw_readings_add_amount(Readings *readings, const char *gas, AmountForm form,
                                 AmountColumn **column, fw_error *error);
/* Likewise, unless there is already a column of this gas in this form. */
fw_status fw_readings_include_amount(Readings *readings, const char *gas, AmountForm form,
                                     AmountColumn **column, fw_error *error);
void fw_readings_drop_last_amount(Readings *readings);
/* Of readings with no layers. */
fw_status fw_readings_copy(const Readings *readings, Readings *copy, fw_error *error);
void fw_readings_free(Readings *readings);

/* Every array on rows, by number: altitude, pressure, temperature, then the amounts. */
enum {
    READINGS_TEMPERATURE = 2,
    READINGS_FIRST_AMOUNT = 3
};
double *fw_readings_array(const Readings *readings, size_t number);
size_t fw_count_known(const double *values, size_t count);

/* Puts the row's place, such as "sonde.csv:14: ", before the message. Returns FW_BAD_INPUT. */
fw_status fw_readings_blame(const Readings *readings, size_t row, fw_error *error);
#define BAD_ROW(readings, row, error, ...)                                                         \
    (fw_error_set(error, __VA_ARGS__), fw_readings_blame(readings, row, error), FW_BAD_INPUT)

/* Refuses values that cannot be right, and names the likely mistake (plausible.c). */
fw_status fw_readings_check(const Readings *readings, Warnings *warnings, fw_error *error);
/* The same for what shows only once the profile is put together. The second looks at the levels
 * alone. */
fw_status fw_profile_check(const Profile *profile, const char *name, Warnings *warnings,
                           fw_error *error);
fw_status fw_profile_check_levels(const Profile *profile, const char *name, fw_error *error);

/* Where the ground is; NaN for what is not known (ground.c). */
typedef struct {
    double pressure;     /* Pa */
    double altitude;     /* m */
    double own_pressure; /* the file's */
    bool by_user;
    bool sets_pressures; /* the profile has none but the ground's */
} Ground;

/* Takes the ground from the options, or else from the file. Heights above the ground become
 * altitudes, and readings with no pressures start from the ground's. */
Ground fw_ground_choose(Readings *readings, const SurfaceOptions *surface, const Planet *planet);
/* Cuts the profile at the ground, or extends it down to there. */
fw_status fw_ground_apply(Profile *profile, const Readings *readings, Ground ground,
                          Warnings *warnings, fw_error *error);

/* Warns of what is amiss in a finished profile: air that is missing above or below it, or that
 * does not suit its planet (plausible.c). */
void fw_profile_check_whole(const Profile *profile, const Readings *readings, Ground ground,
                            bool planet_given, Warnings *warnings);

/* Checks the values, drops empty rows, orders the rest upwards and merges repeats (tidy.c). */
fw_status fw_readings_tidy(Readings *readings, AmountBasis basis, Warnings *warnings,
                           fw_error *error);

/* Interpolates `overlay` to the rows of `base`, where its values take precedence (overlay.c). */
fw_status fw_readings_overlay(Readings *base, const Readings *overlay, const Planet *planet,
                              Warnings *warnings, fw_error *error);

/* Fills gaps and converts amounts (assemble.c). A gas stays missing above its highest value, for
 * fw_profile_complete. */
fw_status fw_readings_assemble(const Readings *readings, const Planet *planet, Profile *profile,
                               Warnings *warnings, fw_error *error);

/* Fills the missing altitudes and pressures of a profile (hydrostatic.c). Row `first` of the
 * readings is its lowest level. */
void fw_hydrostatic_fill(const Readings *readings, size_t first, Profile *profile);
/* Derives all pressures, or else all altitudes, again from the lowest level's. */
void fw_hydrostatic_restore(Profile *profile, bool pressures);
/* The profile's depth over that which its pressures imply. */
double fw_hydrostatic_ratio(const Profile *profile);

/* Takes what the profile lacks from `above`: higher levels, absent gases, and gases above their
 * highest value. With a null `above`, it holds each gas at its highest value (complete.c). */
fw_status fw_profile_complete(Profile *profile, const Profile *above, const char *name,
                              Warnings *warnings, fw_error *error);

#endif
