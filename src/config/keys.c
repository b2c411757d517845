/* Every key of a configuration. Rows are read in the order in which they stand here. */
#include <string.h>

#include "base/limits.h"
#include "config/key.h"
#include "lines/line_set.h"

#define AT(Struct, member) .offset = offsetof(Struct, member)
#define GIVEN(Struct, member) .optional = true, .given_offset = offsetof(Struct, member)
#define LIST(Struct, member, count)                                                                \
    AT(Struct, member), .count_offset = offsetof(Struct, count),                                   \
                        .size = sizeof(((Struct *)NULL)->member[0])

enum {
    IN_RUNS = 1U << PURPOSE_RUN | 1U << PURPOSE_DESCRIPTION,
    IN_TRANSFER = IN_RUNS | 1U << PURPOSE_ARRAYS,
    WITH_FILES = IN_RUNS | 1U << PURPOSE_CROSS_SECTION
};

static bool is_builtin_lines(const char *text)
{
    return strcmp(text, BUILTIN_LINES) == 0;
}

/* The entries of lists and mappings */

static const Key number_entry = {.type = &fw_type_number};
static const Key index_entry = {.type = &fw_type_count};
static const Key gas_entry = {.type = &fw_type_gas};
static const Key file_entry = {.type = &fw_type_path};
static const Key lines_entry = {.type = &fw_type_path, .is_name = is_builtin_lines};
static const Key profile_entry = {.type = &fw_type_path, .is_name = fw_atmosphere_is_builtin};
static const Key unit_entry = {.type = &fw_type_text, AT(ColumnUnit, unit)};
static const Key variable_entry = {.type = &fw_type_text, AT(VariableName, name)};
static const Key amount_entry = {
    .type = &fw_type_quantity, AT(GasAmount, amount), .quantity = QUANTITY_AMOUNT};
static const Key factor_entry = {.type = &fw_type_number, AT(GasAmount, amount), .most = 1e12};

/* spectrum */

#define IN_SPECTRAL_UNIT .example = "one with no unit, which is that of spectrum.unit"

static const Key spectrum_keys[] = {
    {"range", &fw_type_range, IN_SPECTRAL_UNIT},
    {"step", &fw_type_number, AT(SpectrumOptions, step), .positive = true, .omit_zero = true,
     IN_SPECTRAL_UNIT},
    {"points", &fw_type_list, LIST(SpectrumOptions, points, point_count), .inner = &number_entry,
     .least = 1, .omit_zero = true},
    {"average", &fw_type_number, AT(SpectrumOptions, average), .positive = true, .omit_zero = true,
     IN_SPECTRAL_UNIT},
    {"unit", &fw_type_spectral_unit, AT(SpectrumOptions, unit)},
    {0},
};

/* atmosphere and surface */

static const Key atmosphere_keys[] = {
    {"profile", &fw_type_list, LIST(AtmosphereOptions, profiles, profile_count),
     .inner = &profile_entry, .least = 1, .most = MAX_LINE_FILES, .omit_zero = true},
    {"units", &fw_type_by_name, LIST(AtmosphereOptions, units, unit_count), .inner = &unit_entry,
     .example = "{z: km, p: hPa}"},
    {"variables", &fw_type_by_name, LIST(AtmosphereOptions, variables, variable_count),
     .inner = &variable_entry, .example = "{temperature: ta, H2O: hus}"},
    {"set", &fw_type_by_gas, LIST(AtmosphereOptions, set, set_count), .inner = &amount_entry,
     .example = "{CO2: 420 ppm}"},
    {"dry", &fw_type_basis, AT(AtmosphereOptions, basis)},
    {"above", &fw_type_path, AT(AtmosphereOptions, above), .is_name = fw_atmosphere_is_builtin},
    {"columns", &fw_type_list, LIST(AtmosphereOptions, columns, column_count),
     .inner = &index_entry, .least = 1, .omit_zero = true},
    {"experiment", &fw_type_count, AT(AtmosphereOptions, experiment), .omit_zero = true},
    {"max_levels", &fw_type_count, AT(AtmosphereOptions, max_levels), .least = 2,
     .most = MAX_LAYERS + 1, .omit_zero = true},
    {0},
};

static const Key surface_keys[] = {
    {"temperature", &fw_type_quantity, AT(SurfaceOptions, temperature),
     GIVEN(SurfaceOptions, has_temperature), .quantity = QUANTITY_TEMPERATURE, .purposes = IN_RUNS},
    {"pressure", &fw_type_quantity, AT(SurfaceOptions, pressure),
     GIVEN(SurfaceOptions, has_pressure), .quantity = QUANTITY_PRESSURE, .purposes = IN_RUNS},
    {"altitude", &fw_type_quantity, AT(SurfaceOptions, altitude),
     GIVEN(SurfaceOptions, has_altitude), .quantity = QUANTITY_LENGTH, .purposes = IN_RUNS},
    {"emissivity", &fw_type_surface_values, AT(SurfaceOptions, emissivity)},
    {"albedo", &fw_type_surface_values, AT(SurfaceOptions, albedo), .purposes = IN_RUNS},
    {0},
};

static const Key planet_keys[] = {
    {"name", &fw_type_text, AT(PlanetOptions, name), .omit_zero = true},
    {"gravity", &fw_type_number, AT(PlanetOptions, gravity), .positive = true, .omit_zero = true,
     .suffix = "m/s2"},
    {"radius", &fw_type_quantity, AT(PlanetOptions, radius), .quantity = QUANTITY_LENGTH,
     .positive = true, .omit_zero = true},
    {"background", &fw_type_text, AT(PlanetOptions, background), .omit_zero = true},
    {"heat_capacity", &fw_type_number, AT(PlanetOptions, heat_capacity), .positive = true,
     .omit_zero = true},
    {0},
};

/* The model, at the top level and for each gas */

static bool may_have_bands(const void *target)
{
    const ModelOptions *options = target;
    return options->groups == GROUPS_BANDS || options->kind == MODEL_AUTO;
}

static const Key coupling_keys[] = {
    {"groups", &fw_type_groups, .offset = 0},
    {"within_branch", &fw_type_number, AT(ModelOptions, within_branch), .applies = may_have_bands},
    {"scale", &fw_type_number, AT(ModelOptions, scale)},
    {"passive", &fw_type_flag, AT(ModelOptions, passive)},
    {"strongest", &fw_type_count, AT(ModelOptions, strongest)},
    {0},
};

#define IN_MODEL(base, member) .offset = ((base) + offsetof(ModelOptions, member))
/* clang-format off */
#define MODEL_KEYS(base)                                                                           \
    {"model", &fw_type_model, IN_MODEL(base, kind)},                                               \
    {"coupling", &fw_type_section, .offset = (base), .inner = coupling_keys,                       \
     .example = "{groups: auto, scale: 1}"},                                                       \
    {"doppler", &fw_type_flag, IN_MODEL(base, doppler)},                                           \
    {"dicke", &fw_type_shape_option, IN_MODEL(base, dicke),                                        \
     .example = "a rate in cm-1/atm with no unit, or \"lines\""},                                  \
    {"speed_dependence", &fw_type_shape_option, IN_MODEL(base, speed_dependence),                  \
     .example = "a ratio, or \"lines\""},                                                          \
    {"cutoff", &fw_type_number, IN_MODEL(base, cutoff), .positive = true,                          \
     .example = "one in cm-1", .suffix = "cm-1"},                                                  \
    {"pedestal", &fw_type_flag, IN_MODEL(base, pedestal)}
/* clang-format on */

static const Key model_keys[] = {MODEL_KEYS(0), {0}};
static const Key model_entry = {.type = &fw_type_gas_model,
                                AT(GasModel, options),
                                .inner = model_keys,
                                .example = "{model: voigt}"};

/* paths and instrument */

static PathKind kind_of(const void *path)
{
    return ((const PathOptions *)path)->kind;
}

static bool is_cell(const void *path)
{
    return kind_of(path) == PATH_CELL;
}

static bool is_ray(const void *path)
{
    return !is_cell(path);
}

static bool is_limb(const void *path)
{
    return kind_of(path) == PATH_LIMB;
}

static bool is_slant(const void *path)
{
    return kind_of(path) == PATH_NADIR || kind_of(path) == PATH_ZENITH;
}

static bool is_nadir(const void *path)
{
    return kind_of(path) == PATH_NADIR;
}

static bool is_zenith(const void *path)
{
    return kind_of(path) == PATH_ZENITH;
}

static bool may_have_length(const void *path)
{
    return is_cell(path) || is_slant(path);
}

const char *const fw_path_kind_names[] = {
    [PATH_NADIR] = "nadir", [PATH_ZENITH] = "zenith", [PATH_LIMB] = "limb",
    [PATH_CELL] = "cell",   [PATH_SUN] = "sun",       NULL};

const Key fw_path_keys[] = {
    {"name", &fw_type_text, AT(PathOptions, name)},
    {"type", &fw_type_choice, AT(PathOptions, kind), .words = fw_path_kind_names},
    {"observer", &fw_type_quantity, AT(PathOptions, observer), GIVEN(PathOptions, has_observer),
     .quantity = QUANTITY_LENGTH, .applies = is_ray},
    {"angle", &fw_type_quantity, AT(PathOptions, angle), .quantity = QUANTITY_ANGLE,
     .applies = is_slant},
    {"elevation", &fw_type_elevation, AT(PathOptions, angle), .applies = is_zenith},
    {"azimuth", &fw_type_number, AT(PathOptions, azimuth), .least = -360, .most = 360,
     .omit_zero = true, .applies = is_nadir, .example = "one in degrees"},
    {"tangent", &fw_type_quantity, AT(PathOptions, tangent), .quantity = QUANTITY_LENGTH,
     .applies = is_limb, .required = true, .example = "20 km"},
    {"refraction", &fw_type_flag, AT(PathOptions, straight), .inverted = true, .applies = is_ray},
    {"length", &fw_type_quantity, AT(PathOptions, length), .quantity = QUANTITY_LENGTH,
     .positive = true, .omit_zero = true, .applies = may_have_length},
    {"end", &fw_type_quantity, AT(PathOptions, end), GIVEN(PathOptions, has_end),
     .quantity = QUANTITY_LENGTH, .applies = is_slant},
    {"pressure", &fw_type_quantity, AT(PathOptions, pressure), .quantity = QUANTITY_PRESSURE,
     .positive = true, .applies = is_cell, .required = true, .example = "1 atm"},
    {"temperature", &fw_type_quantity, AT(PathOptions, temperature),
     .quantity = QUANTITY_TEMPERATURE, .applies = is_cell, .required = true, .example = "296"},
    {"vmr", &fw_type_by_gas, LIST(PathOptions, amounts, amount_count), .inner = &amount_entry,
     .example = "{CO2: 420 ppm}", .applies = is_cell, .required = true},
    {0},
};

static const Key path_entry = {
    .type = &fw_type_section, .inner = fw_path_keys, .example = "{name: sky, type: zenith}"};

static const Key instrument_keys[] = {
    {"shape", &fw_type_text, AT(InstrumentOptions, shape)},
    {"width", &fw_type_number, AT(InstrumentOptions, width), .positive = true, .omit_zero = true,
     IN_SPECTRAL_UNIT},
    {"step", &fw_type_number, AT(InstrumentOptions, step), .positive = true, .omit_zero = true,
     IN_SPECTRAL_UNIT},
    {"resolving_power", &fw_type_number, AT(InstrumentOptions, resolving_power), .least = 1,
     .most = 1e9, .omit_zero = true},
    {"max_path_difference", &fw_type_number, AT(InstrumentOptions, max_path_difference),
     .positive = true, .omit_zero = true, .example = "one in cm", .suffix = "cm"},
    {"apodisation", &fw_type_text, AT(InstrumentOptions, apodisation)},
    {"file", &fw_type_path, AT(InstrumentOptions, file)},
    {0},
};

/* sun, fluxes, scenarios and climate */

static bool is_black_body(const char *text)
{
    return strcmp(text, BLACK_BODY_SUN) == 0;
}

static const Key sun_keys[] = {
    {"zenith", &fw_type_quantity, AT(SunOptions, zenith), GIVEN(SunOptions, has_zenith),
     .quantity = QUANTITY_ANGLE},
    {"irradiance", &fw_type_number, AT(SunOptions, irradiance), GIVEN(SunOptions, has_irradiance),
     .most = 1e7, .example = "one in W/m2", .suffix = "W/m2"},
    {"spectrum", &fw_type_path, AT(SunOptions, spectrum), .is_name = is_black_body},
    {0},
};

static bool lacks_rayleigh(const void *config)
{
    return ((const Config *)config)->no_rayleigh;
}

static const Key flux_keys[] = {
    {"angles", &fw_type_count, AT(FluxOptions, angles), .least = 1, .most = FLUX_MAX_ANGLES},
    {"bands", &fw_type_bands, .offset = 0},
    {0},
};

static const char *const humidity_names[] = {[HUMIDITY_FIXED_SPECIFIC] = "fixed-specific",
                                             [HUMIDITY_FIXED_RELATIVE] = "fixed-relative",
                                             NULL};

static bool is_warmed(const void *scenario)
{
    return ((const Scenario *)scenario)->warming != 0.0;
}

static const Key scenario_keys[] = {
    {"name", &fw_type_text, AT(Scenario, name)},
    {"experiment", &fw_type_count, AT(Scenario, experiment), GIVEN(Scenario, has_experiment)},
    {"set", &fw_type_by_gas, LIST(Scenario, set, set_count), .inner = &amount_entry,
     .example = "{CO2: 420 ppm}"},
    {"scale", &fw_type_by_gas, LIST(Scenario, scale, scale_count), .inner = &factor_entry,
     .example = "{CO2: 2}"},
    {"warming", &fw_type_number, AT(Scenario, warming), .applies = is_warmed, .example = "one in K",
     .suffix = "K"},
    {"humidity", &fw_type_choice, AT(Scenario, humidity), .words = humidity_names,
     .applies = is_warmed},
    {0},
};

static const Key scenario_entry = {.type = &fw_type_section,
                                   .inner = scenario_keys,
                                   .example = "{name: doubled, scale: {CO2: 2}}"};

static bool has_climate(const void *target)
{
    const Config *config = target;
    return config->adjust || config->feedback || config->has_equilibrium;
}

static const char *const water_names[] = {[WATER_FIXED_SPECIFIC] = "fixed-specific",
                                          [WATER_FIXED_RELATIVE] = "fixed-relative",
                                          [WATER_MANABE] = "manabe",
                                          NULL};

static const Key equilibrium_keys[] = {
    {"lapse_rate", &fw_type_lapse_rate, AT(EquilibriumOptions, lapse_rate)},
    {"humidity", &fw_type_choice, AT(EquilibriumOptions, humidity), .words = water_names},
    {0},
};

static const Key climate_keys[] = {
    {"adjust", &fw_type_adjust, AT(Config, adjust)},
    {"feedback", &fw_type_flag, AT(Config, feedback)},
    {"equilibrium", &fw_type_switched, AT(Config, equilibrium), GIVEN(Config, has_equilibrium),
     .inner = equilibrium_keys, .example = "{lapse_rate: 6.5, humidity: manabe}"},
    {0},
};

/* The top level */

/* A run that is repeated from its result should not replace that result. */
static bool never(const void *target)
{
    (void)target;
    return false;
}

static bool has_mt_ckd(const void *config)
{
    return ((const Config *)config)->tables.continuum == CONTINUUM_MT_CKD;
}

static const Key output_keys[] = {
    {"file", &fw_type_path, AT(Config, output_file), .applies = never},
    {"variables", &fw_type_variables, .offset = 0},
    {0},
};

static const char *const ensemble_names[] = {
    [ENSEMBLE_AUTO] = "auto", [ENSEMBLE_NONE] = "none", NULL};

static const char *const method_names[] = {
    [METHOD_FAST] = "fast", [METHOD_DIRECT] = "direct", NULL};

/* `cross_sections` comes before every key that names a gas, since it may bring in new gases, and
 * `continuum` before `per_gas`, since it sets the default model of H2O. */
const Key fw_keys[] = {
    {"version", &fw_type_version, .offset = 0},
    {"lines", &fw_type_list, LIST(Config, lines, line_count), .inner = &lines_entry,
     .most = MAX_LINE_FILES, .purposes = WITH_FILES},
    {"continuum", &fw_type_continuum, AT(Config, tables)},
    {"continuum_closure", &fw_type_flag, AT(Config, tables.continuum_closure),
     .applies = has_mt_ckd},
    {"cia", &fw_type_list, LIST(Config, tables.cia, tables.cia_count), .inner = &file_entry,
     .most = MAX_LINE_FILES, .omit_zero = true, .purposes = IN_TRANSFER},
    {"cross_sections", &fw_type_cross_sections, AT(Config, tables), .example = "{SF6: SF6.xsc}"},
    {"rayleigh", &fw_type_flag, AT(Config, no_rayleigh), .inverted = true,
     .applies = lacks_rayleigh, .purposes = IN_TRANSFER},
    {"gases", &fw_type_list, LIST(Config, gases, gas_count), .inner = &gas_entry, .least = 1,
     .most = MAX_YAML_KEYS, .omit_zero = true},
    {"spectrum", &fw_type_section, AT(Config, spectrum), .inner = spectrum_keys,
     .example = "{range: [500, 850], step: 0.001}"},
    {"tolerance", &fw_type_number, AT(Config, tolerance), .least = 1e-8, .most = 1e-2},
    {"method", &fw_type_choice, AT(Config, method), .words = method_names},
    {"ensemble", &fw_type_choice, AT(Config, ensemble), .words = ensemble_names,
     .purposes = IN_RUNS},
    {"atmosphere", &fw_type_section, AT(Config, atmosphere), .inner = atmosphere_keys,
     .example = "{profile: us-standard}", .purposes = IN_RUNS},
    {"surface", &fw_type_section, AT(Config, atmosphere.surface), .inner = surface_keys,
     .example = "{temperature: 288, emissivity: 0.98}", .purposes = IN_TRANSFER},
    {"planet", &fw_type_planet, AT(Config, atmosphere.planet), .inner = planet_keys,
     .example = "{gravity: 3.711, radius: 3390 km, background: CO2}", .purposes = IN_RUNS},
    MODEL_KEYS(offsetof(Config, model)),
    {"per_gas", &fw_type_by_gas, LIST(Config, per_gas, per_gas_count), .inner = &model_entry,
     .example = "{CO2: {model: voigt}}"},
    {"paths", &fw_type_listing_entries, LIST(Config, paths, path_count), .inner = &path_entry,
     .most = MAX_PATHS, .purposes = IN_TRANSFER},
    {"instrument", &fw_type_instrument, AT(Config, instrument), GIVEN(Config, has_instrument),
     .inner = instrument_keys, .example = "{shape: gaussian, width: 0.5}"},
    {"sun", &fw_type_switched, AT(Config, sun), GIVEN(Config, has_sun), .inner = sun_keys,
     .example = "{zenith: 30}", .purposes = IN_RUNS},
    {"channels", &fw_type_list, LIST(Config, channels, channel_count), .inner = &fw_channel_entry,
     .least = 1, .most = MOST_CHANNELS, .omit_zero = true, .purposes = IN_RUNS},
    {"fluxes", &fw_type_switched, AT(Config, fluxes), GIVEN(Config, has_fluxes), .inner = flux_keys,
     .example = "{angles: 3}", .purposes = IN_RUNS},
    {"jacobians", &fw_type_jacobians, .purposes = IN_RUNS},
    {"scenarios", &fw_type_listing_entries, LIST(Config, scenarios, scenario_count),
     .inner = &scenario_entry, .most = MAX_SCENARIOS, .purposes = IN_RUNS},
    {"climate", &fw_type_section, .inner = climate_keys, .applies = has_climate,
     .example = "{adjust: stratosphere, feedback: true}", .purposes = IN_RUNS},
    {"output", &fw_type_section, .inner = output_keys, .example = "{file: out.nc}",
     .purposes = IN_RUNS},
    {0},
};
