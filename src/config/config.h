/* Configurations: from YAML and settings to plain options.
 *
 * A Config has a member for every key of docs/configuration.md, with the defaults filled in, units
 * converted, gas names made canonical and paths made absolute. */
#ifndef FARWING_CONFIG_CONFIG_H
#define FARWING_CONFIG_CONFIG_H

#include <stdbool.h>
#include <stddef.h>

#include "absorption/continua/tables.h"
#include "absorption/line_sum.h"
#include "atmosphere/ray.h"
#include "climate/scenario.h"
#include "column/options.h"
#include "profiles/atmosphere.h"
#include "spectrum/grid.h"
#include "spectrum/response.h"
#include "transfer/chain.h"
#include "transfer/flux.h"
#include "transfer/sunlight.h"

/* The value of the key `version`. Every later release reads every earlier version. */
#define CONFIG_VERSION 1

typedef enum {
    PURPOSE_RUN,           /* every key; `lines`, `continuum` and `cia` default to the downloads */
    PURPOSE_ARRAYS,        /* the caller holds the lines, the profile and the results */
    PURPOSE_CROSS_SECTION, /* `xsec`: one gas, and no paths */
    PURPOSE_DESCRIPTION    /* `info`: nothing is required */
} Purpose;

/* One entry of `per_gas`, with the keys that it leaves out taken from the top level. */
typedef struct {
    const char *gas;
    ModelOptions options;
} GasModel;

typedef struct {
    Purpose purpose;
    const char *path;         /* of the configuration's own file, or null */
    const char *const *lines; /* files, folders or BUILTIN_LINES */
    size_t line_count;
    const char *const *gases; /* null for the default */
    size_t gas_count;
    SpectrumOptions spectrum;
    double tolerance;
    Method method;
    EnsembleRule ensemble;
    AtmosphereOptions atmosphere; /* with the surface; it has no profiles if all paths are cells */

    ModelOptions model;
    const GasModel *per_gas;
    size_t per_gas_count;
    TableFiles tables;
    /* For a run to add to those, if it has the gas and no other table of it. */
    const CrossSectionFile *downloaded_cross_sections;
    size_t downloaded_cross_section_count;
    bool no_rayleigh; /* `rayleigh: false` */

    const PathOptions *paths; /* each with its own name; none only with fluxes or optical depth */
    size_t path_count;
    bool has_instrument;
    InstrumentOptions instrument;
    bool has_sun;
    SunOptions sun;
    const ChannelOptions *channels; /* each with its own name; they set the spectrum's range */
    size_t channel_count;
    bool has_fluxes; /* implied by `climate` */
    FluxOptions fluxes;
    bool has_jacobians;
    JacobianOptions jacobians;
    const Scenario *scenarios; /* at least one, each with its own name */
    size_t scenario_count;
    bool adjust;   /* climate.adjust: stratosphere */
    bool feedback; /* climate.feedback */
    bool has_equilibrium;
    EquilibriumOptions equilibrium;

    const char *output_file; /* may be null */
    /* Those that are stored only on request, in the order of column/variables.c. */
    const char *const *variables;
    size_t variable_count;
    bool profile_later; /* see ConfigSource */

    struct Document *document; /* owns all of the above, and knows where each key was given */
} Config;

/* "KEY=VALUE" with a dotted key and a YAML value. */
typedef struct {
    const char *text;
    /* Null for --set. Otherwise the option that gave the value, such as "--lines", which messages
     * then name; the value is then plain text and not YAML. */
    const char *option;
} Setting;

typedef struct {
    Purpose purpose;
    const char *path;        /* a YAML file, or null */
    const char *text;        /* YAML to read if there is no path, or null */
    const Setting *settings; /* applied in order, on top */
    size_t setting_count;
    bool profile_later; /* each run may bring a profile, so none is required yet */
} ConfigSource;

/* Checks all that can be checked without opening another file, but for channels' responses. */
fw_status fw_config_read(const ConfigSource *source, Config **config, fw_error *error);
void fw_config_destroy(Config *config); /* accepts null */

/* Refuses a configuration that needs a profile and names none. */
fw_status fw_config_require_profile(const Config *config, fw_error *error);

/* The options of one gas: its entry in `per_gas`, or else the top level's. */
const ModelOptions *fw_config_model(const Config *config, const char *gas);

/* Whether the user gave a dotted key, such as "per_gas.H2O.model" or "paths.0.angle". */
bool fw_config_has(const Config *config, const char *key);
/* Passes a status on. If it is FW_BAD_INPUT, puts the place of the key before the message, as in
 * "run.yaml:6: ". For a key that was not given, that is the place of the nearest one above it.
 * A null key leaves the message as it is. */
fw_status fw_config_locate(const Config *config, const char *key, fw_status status,
                           fw_error *error);

/* YAML that repeats the run from any folder. It leaves out output.file. With `anonymous` it
 * has no names of files either, and serves to compare runs. The caller frees the text. */
fw_status fw_config_write(const Config *config, bool anonymous, char **text, fw_error *error);

#endif
