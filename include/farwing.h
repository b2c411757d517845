/* farwing: line-by-line radiative transfer. This header is the whole public interface.
 *
 * Load lines once, create a plan for a spectral grid and a set of options, run the plan many times,
 * and destroy it. Options are YAML text, with the keys of a configuration file. Or create a model
 * from any configuration, and get in memory all that the program would write to a file.
 *
 * The library never prints or exits, keeps no global state, and works in any locale. Each plan is
 * for one thread at a time; plans in different threads may share their lines. Every `error` may be
 * null, and so may the argument of each function that destroys. */
#ifndef FARWING_H
#define FARWING_H

#include <stddef.h>

#if defined(__GNUC__)
#define FW_API __attribute__((visibility("default")))
#else
#define FW_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* What every call that can fail returns. The values are also the program's exit statuses. */
typedef enum {
    FW_OK = 0,
    FW_FAILED = 1,   /* out of memory, a full disk, or another fault that is not the input's */
    FW_BAD_INPUT = 2 /* the caller can mend it; the message says how */
} fw_status;

/* Filled in when a call fails: the place, the cause and the remedy, as one line of UTF-8. */
typedef struct {
    char message[1024];
} fw_error;

/* The release, such as "1.2.3". */
FW_API const char *fw_version(void);

/* Spectral lines of any number of gases. */
typedef struct fw_lines fw_lines;

/* The lines of one gas, in any order, with HITRAN's meanings. Widths are half widths at 296 K. */
typedef struct {
    const char *gas; /* such as "CO2" */
    size_t count;
    const double *position;       /* cm-1 */
    const double *intensity;      /* cm-1/(molecule cm-2) at 296 K, abundance included */
    const double *air_width;      /* cm-1/atm */
    const double *self_width;     /* cm-1/atm; null means the air width */
    const double *lower_energy;   /* cm-1; null means 0 */
    const double *width_exponent; /* null means 0.75 */
    const double *air_shift;      /* cm-1/atm; null means 0 */
    const int *isotopologue;      /* HITRAN's local number; null means 1 */
} fw_line_arrays;

/* Each path is a file, a folder, or "builtin" for the demonstration list. */
FW_API fw_status fw_lines_load(const char *const *paths, size_t path_count, fw_lines **lines,
                               fw_error *error);
/* Copies the arrays. */
FW_API fw_status fw_lines_create(const fw_line_arrays *gases, size_t gas_count, fw_lines **lines,
                                 fw_error *error);
FW_API void fw_lines_destroy(fw_lines *lines);

/* Lines, a spectral grid and options, checked and ready to run. */
typedef struct fw_plan fw_plan;

/* `options` is such as "spectrum: {range: [660, 670], step: 0.01}". The lines must outlive the
 * plan; they may be null if the options name tables. `threads` is 0 for OpenMP's default. */
FW_API fw_status fw_plan_create(const fw_lines *lines, const char *options, int threads,
                                fw_plan **plan, fw_error *error);
FW_API void fw_plan_destroy(fw_plan *plan);

/* The number of values in one spectrum, and their ascending wavenumbers in cm-1. */
FW_API size_t fw_plan_point_count(const fw_plan *plan);
FW_API void fw_plan_wavenumbers(const fw_plan *plan, double *wavenumber);
/* The number of entries under `paths`, which by default is one view down from the top. */
FW_API size_t fw_plan_path_count(const fw_plan *plan);

/* Fills `cross_section`, [point], in cm2/molecule. The pressure is in Pa and the temperature in K.
 * The gas's own mole fraction sets its self-broadening. */
FW_API fw_status fw_plan_cross_section(fw_plan *plan, const char *gas, double pressure,
                                       double temperature, double fraction, double *cross_section,
                                       fw_error *error);

/* A column of air on levels, in either order. */
typedef struct {
    size_t level_count;
    const double *altitude;    /* m; null to derive it from the pressures */
    const double *pressure;    /* Pa; null to derive it from the altitudes */
    const double *temperature; /* K */
    size_t gas_count;
    const char *const *gases;
    const double *fractions;    /* [gas][level], mole fractions in moist air */
    double surface_temperature; /* K; 0 means that of the lowest level */
} fw_column;

/* Fills those arrays that are not null, each [path][point]. Radiance is in W m-2 sr-1 (cm-1)-1, and
 * brightness temperature in K. `column` may be null if every path is a cell. */
FW_API fw_status fw_plan_spectra(fw_plan *plan, const fw_column *column, double *transmittance,
                                 double *radiance, double *brightness_temperature, fw_error *error);

/* The distinct warnings of the plan's lines, its creation and its runs so far; null past the last.
 * The text lasts as long as the plan. */
FW_API const char *fw_plan_warning(const fw_plan *plan, size_t index);

/* Does what `farwing run` does. Each setting is "KEY=VALUE", as for --set. A null `output` means
 * the configuration's own. The warnings are in the result's attributes. */
FW_API fw_status fw_run(const char *configuration, const char *const *settings,
                        size_t setting_count, const char *output, int threads, fw_error *error);

/* An attribute of an array or of a result: a text, or some numbers. */
typedef struct {
    const char *name;
    const char *text; /* null for numbers */
    const double *numbers;
    size_t count; /* of numbers */
} fw_attribute;

typedef enum {
    FW_DOUBLE,
    FW_FLOAT,
    FW_INT, /* of 32 bits */
    FW_TEXT /* each value is a `const char *` */
} fw_type;

enum {
    FW_MAX_RANK = 8
};

/* A variable as a netCDF file would hold it: one of a profile, or one of a result. */
typedef struct {
    const char *name;
    const char *units; /* may be null */
    size_t rank;
    const char *dimensions[FW_MAX_RANK];
    size_t shape[FW_MAX_RANK];
    fw_type type;
    const void *values; /* the last dimension varies fastest */
    size_t attribute_count;
    const fw_attribute *attributes; /* the others, such as standard_name */
} fw_array;

/* A configuration that is run many times, and keeps its lines and tables between the runs. It is
 * for one thread at a time. */
typedef struct fw_model fw_model;
/* All that a result file would hold. */
typedef struct fw_result fw_result;

/* All zeros, or a null pointer, gives the defaults. */
typedef struct {
    int threads; /* 0 for OpenMP's default */
    /* Called often, by one of the run's threads at a time, with the share of the work that is done.
     * Anything but 0 cancels the run, which then returns FW_FAILED. */
    int (*progress)(void *context, double done);
    void *context;
    /* Not 0 if the model will be run many times. Spectra of few points then come from a table that
     * it keeps, which makes the first runs slower and the rest far faster. */
    int repeated;
} fw_control;

/* Reads a configuration file, or none if it is null, with settings on top as for fw_run. The files
 * that it names are read by the first run. */
FW_API fw_status fw_model_create(const char *configuration, const char *const *settings,
                                 size_t setting_count, fw_model **model, fw_error *error);
FW_API void fw_model_destroy(fw_model *model);

/* Any arrays take the place of atmosphere.profile, and are read as a netCDF file's variables are.
 * They may hold many columns. The model stays usable after a failure. */
FW_API fw_status fw_model_run(fw_model *model, const fw_array *profile, size_t array_count,
                              const fw_control *control, fw_result **result, fw_error *error);

/* Does what `farwing xsec` does. The settings name the gas, as in "gases=CO2", and the spectrum.
 * The state is text, such as "1 atm", "288" and "420 ppm"; the fraction may be null. */
FW_API fw_status fw_cross_section(const char *const *settings, size_t setting_count,
                                  const char *pressure, const char *temperature,
                                  const char *fraction, const fw_control *control,
                                  fw_result **result, fw_error *error);

/* The variables and the global attributes, `warnings` among them; null past the last. They last as
 * long as the result, which may outlive its model. */
FW_API const fw_array *fw_result_array(const fw_result *result, size_t index);
FW_API const fw_attribute *fw_result_attribute(const fw_result *result, size_t index);
FW_API void fw_result_destroy(fw_result *result);

#ifdef __cplusplus
}
#endif

#endif
