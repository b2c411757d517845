#include "column/variables.h"

#include <assert.h>
#include <string.h>

#include "base/constants.h"
#include "column/coordinates.h"
#include "column/diagnostics.h"
#include "column/ensemble/spectra.h"
#include "column/jacobians.h"
#include "column/solver.h"

#define OVER(...) .dimensions = {__VA_ARGS__}
#define BY_COLUMN(...) OVER("scenario", "column", __VA_ARGS__)
#define WITH_SOLAR_FLUXES (WITH_SUN | WITH_FLUXES)
#define ALONG_PATHS BY_COLUMN("path", "wavenumber")
#define JACOBIAN(by, units)                                                                        \
    WITH_PATHS | WITH_LEVELS | WITH_JACOBIANS | (by), FROM_SPECTRUM,                               \
        .solve = fw_solve_jacobians, .convert = fw_convert_jacobian, .any_sign = true,             \
        .radiance_units = "W m-2 sr-1 (cm-1)-1" units
#define KERNEL_OF(by) WITH_FLUXES | WITH_JACOBIANS | (by), .from = FROM_RECORD

/* clang-format off */
static const VariableRow rows[] = {
    {{"scenario", OVER("scenario"), .long_name = "scenario", .type = VALUE_TEXT},
        WITH_COLUMNS, .from = FROM_RECORD},
    {{"path", OVER("path"), .long_name = "path", .type = VALUE_TEXT}, WITH_PATHS, .from = FROM_RECORD},
    {{"boundary", OVER("boundary"), .long_name = "boundary", .type = VALUE_TEXT}, KERNEL_OF(0)},
    {{"gas", OVER("gas"), .long_name = "gas", .type = VALUE_TEXT},
        WITH_COLUMNS, .from = FROM_RECORD},
    {{"channel", OVER("channel"), .long_name = "channel", .type = VALUE_TEXT},
        WITH_CHANNELS, .from = FROM_RECORD},
    {{"wavenumber", OVER("wavenumber"), "cm-1", "wavenumber in vacuum"},
        WITH_SPECTRA, FROM_AXIS, .locate = fw_axis_wavenumbers},
    {{"wavenumber_bounds", OVER("wavenumber", "bound")},
        WITH_BINS, FROM_AXIS, .locate = fw_locate_bounds},
    {{"cross_section", OVER("wavenumber"), "cm2", "absorption cross-section per molecule"},
        WITH_CROSS_SECTION, FROM_SPECTRUM, .solve = fw_solve_cross_section},
    {{"wavelength", OVER("wavenumber"), NULL, "wavelength in vacuum", "radiation_wavelength"},
        WITH_WAVELENGTHS, FROM_AXIS, .locate = fw_locate_in_unit},
    {{"frequency", OVER("wavenumber"), NULL, "frequency", "radiation_frequency"},
        WITH_FREQUENCIES, FROM_AXIS, .locate = fw_locate_in_unit},
    /* UDUNITS has no dB km-1, so the unit is spelt as the absorption coefficient that it equals. */
    {{"attenuation", OVER("wavenumber"), "0.23025850929940457 km-1",
        "specific attenuation by this gas in dB/km"},
        WITH_AMOUNT, FROM_SPECTRUM, .solve = fw_solve_cross_section},

    {{"transmittance", ALONG_PATHS, "1", "transmittance of the path"},
        WITH_PATHS, FROM_SPECTRUM, .solve = fw_solve_paths, .on_request = true, .fraction = true,
        .channel_name = "channel_transmittance"},
    {{"radiance", ALONG_PATHS, "W m-2 sr-1 (cm-1)-1", "spectral radiance at the observer"},
        WITH_PATHS, FROM_SPECTRUM, .solve = fw_solve_paths, .on_request = true,
        .channel_name = "channel_radiance"},
    {{"brightness_temperature", ALONG_PATHS, "K", "Planck brightness temperature",
        "brightness_temperature"},
        WITH_PATHS, FROM_SPECTRUM, .solve = fw_solve_paths, .on_request = true,
        .source = "radiance", .convert = fw_convert_to_brightness_temperature,
        .channel_name = "channel_brightness_temperature"},
    {{"optical_depth", BY_COLUMN("layer", "wavenumber"), "1",
        "vertical optical depth of the layer"},
        WITH_COLUMNS, FROM_SPECTRUM, .solve = fw_solve_optical_depth, .on_request = true,
        .mean_comment = "this is the mean of the optical depth over each bin or instrument "
        "function, which can be far above -ln of the mean transmittance; for that, store "
        "transmittance and take its logarithm"},
    {{"solar_irradiance", ALONG_PATHS, "W m-2 (cm-1)-1",
        "spectral irradiance of the sun's beam at the observer, normal to it"},
        WITH_PATHS | WITH_SUN, FROM_SPECTRUM, .solve = fw_solve_solar_irradiance,
        .on_request = true},
    {{"level_transmittance", BY_COLUMN("path", "level", "wavenumber"), "1",
        "transmittance from the observer to the level"},
        WITH_PATHS | WITH_LEVELS, FROM_SPECTRUM, .solve = fw_solve_level_transmittances,
        .on_request = true, .fraction = true},
    {{"gas_transmittance", BY_COLUMN("path", "gas", "wavenumber"), "1",
        "transmittance of the path with this gas alone"},
        WITH_PATHS, FROM_SPECTRUM, .solve = fw_solve_gas_transmittances, .on_request = true,
        .fraction = true},
    {{"jacobian_temperature", BY_COLUMN("path", "level", "wavenumber"), "K K-1",
        "derivative to the temperature at the level"},
        JACOBIAN(WITH_BY_TEMPERATURE, " K-1")},
    {{"jacobian_gas", BY_COLUMN("path", "gas", "level", "wavenumber"), "K",
        "derivative to the logarithm of the amount at the level", .may_be_missing = true},
        JACOBIAN(WITH_BY_GAS, "")},
    {{"jacobian_surface_temperature", ALONG_PATHS, "K K-1",
        "derivative to the surface temperature"},
        JACOBIAN(WITH_BY_SURFACE_TEMPERATURE, " K-1")},
    {{"jacobian_emissivity", ALONG_PATHS, "K", "derivative to the surface emissivity"},
        JACOBIAN(WITH_BY_EMISSIVITY, "")},

    {{"column", OVER("column"), "1", "number of the column in its file", .type = VALUE_INT},
        WITH_COLUMNS, .from = FROM_STATE},
    {{"column_weight", OVER("column"), "1", "weight of the column in means"},
        WITH_COLUMNS, .from = FROM_STATE},
    {{"latitude", OVER("column"), "degrees_north", "latitude", "latitude", .may_be_missing = true},
        WITH_LATITUDES, .from = FROM_STATE},
    {{"longitude", OVER("column"), "degrees_east", "longitude", "longitude", .may_be_missing = true},
        WITH_LONGITUDES, .from = FROM_STATE},
    {{"time", OVER("column"), NULL, "time", "time", .may_be_missing = true},
        WITH_TIMES, .from = FROM_STATE},
    {{"path_angle", OVER("path"), "degree",
        "angle at the observer, from straight down for nadir and straight up for zenith",
        .may_be_missing = true},
        WITH_PATHS, FROM_RECORD, .derive = fw_derive_path_angles},
    {{"level", OVER("level"), "1", "level, from the surface up", .type = VALUE_INT},
        WITH_LEVELS, FROM_RECORD, .derive = fw_derive_levels},
    {{"layer", OVER("layer"), "1", "layer, from the surface up", .type = VALUE_INT},
        WITH_LAYERS, FROM_RECORD, .derive = fw_derive_layers},
    {{"pressure", BY_COLUMN("level"), "Pa", "pressure", "air_pressure"},
        WITH_LEVELS, FROM_STATE, .take = fw_take_pressure},
    {{"temperature", BY_COLUMN("level"), "K", "temperature", "air_temperature"},
        WITH_LEVELS, FROM_STATE, .take = fw_take_temperature},
    {{"altitude", BY_COLUMN("level"), "m", "altitude", "altitude", {"positive", "up"}},
        WITH_LEVELS, FROM_STATE, .take = fw_take_altitude},
    {{"mole_fraction", BY_COLUMN("gas", "level"), "1", "mole fraction in moist air",
        .may_be_missing = true},
        WITH_LEVELS, FROM_STATE, .take = fw_take_mole_fraction},

    {{"lookup_error", OVER("column"), "1",
        "largest error found in the look-up table, as a share of the tolerance"},
        WITH_LOOKUP, FROM_STATE, .take = fw_take_lookup_error},
    {{"reduced", OVER("column"), "1", "1 if the fluxes come from a reduced set of wavenumbers",
        .type = VALUE_INT},
        WITH_REDUCTION, .from = FROM_STATE},

    {{"flux_sums", OVER("column", "state", "flux_sum")},
        WITH_FLUXES, FROM_INTEGRAL, .solve = fw_solve_fluxes, .internal = true},
    {{"kernel_sums", BY_COLUMN("kernel_sum")},
        WITH_FLUXES | WITH_JACOBIANS, FROM_INTEGRAL, .solve = fw_solve_kernels, .internal = true},

    {{"flux_up", BY_COLUMN("level"), "W m-2", "upward flux", "upwelling_longwave_flux_in_air"},
        WITH_FLUXES, FROM_RECORD, .derive = fw_derive_flux_up},
    {{"flux_down", BY_COLUMN("level"), "W m-2", "downward flux",
        "downwelling_longwave_flux_in_air"},
        WITH_FLUXES, FROM_RECORD, .derive = fw_derive_flux_down},
    {{"forcing", BY_COLUMN("level"), "W m-2", "net downward flux minus the baseline's"},
        WITH_FLUXES, FROM_RECORD, .derive = fw_derive_forcing},
    {{"heating_rate", BY_COLUMN("layer"), "K day-1", "heating rate",
        "tendency_of_air_temperature_due_to_longwave_heating"},
        WITH_FLUXES, FROM_RECORD, .derive = fw_derive_heating_rate},
    {{"tropopause_forcing", BY_COLUMN(), "W m-2", "forcing at the baseline's tropopause"},
        WITH_FLUXES, FROM_RECORD, .derive = fw_derive_tropopause_forcing},
    {{"tropopause_pressure", OVER("column"), "Pa", "pressure at the baseline's tropopause",
        "tropopause_air_pressure"},
        WITH_FLUXES, FROM_RECORD, .derive = fw_derive_tropopause_pressure},

    {{"kernel_temperature", BY_COLUMN("boundary", "level"), "W m-2 K-1",
        "derivative of the net downward flux to the temperature at the level"},
        KERNEL_OF(WITH_BY_TEMPERATURE), .derive = fw_derive_kernel_temperature},
    {{"kernel_gas", BY_COLUMN("boundary", "gas", "level"), "W m-2",
        "derivative of the net downward flux to the logarithm of the amount at the level",
        .may_be_missing = true},
        KERNEL_OF(WITH_BY_GAS), .derive = fw_derive_kernel_gas},
    {{"kernel_surface_temperature", BY_COLUMN("boundary"), "W m-2 K-1",
        "derivative of the net downward flux to the surface temperature"},
        KERNEL_OF(WITH_BY_SURFACE_TEMPERATURE), .derive = fw_derive_kernel_surface_temperature},
    {{"kernel_emissivity", BY_COLUMN("boundary"), "W m-2",
        "derivative of the net downward flux to the surface emissivity"},
        KERNEL_OF(WITH_BY_EMISSIVITY), .derive = fw_derive_kernel_emissivity},

    {{"band", OVER("band"), "cm-1", "centre of the band", .other = {"bounds", "band_bounds"}},
        WITH_BANDS, FROM_RECORD, .derive = fw_derive_band_centres},
    {{"band_bounds", OVER("band", "bound")},
        WITH_BANDS, FROM_RECORD, .derive = fw_derive_band_bounds},
    {{"band_flux_up", BY_COLUMN("band", "level"), "W m-2", "upward flux in the band"},
        WITH_BANDS, FROM_RECORD, .derive = fw_derive_band_flux_up},
    {{"band_flux_down", BY_COLUMN("band", "level"), "W m-2", "downward flux in the band"},
        WITH_BANDS, FROM_RECORD, .derive = fw_derive_band_flux_down},
    {{"band_forcing", BY_COLUMN("band", "level"), "W m-2", "forcing in the band"},
        WITH_BANDS, FROM_RECORD, .derive = fw_derive_band_forcing},

    {{"solar_flux_up", BY_COLUMN("level"), "W m-2", "upward solar flux",
        "upwelling_shortwave_flux_in_air"},
        WITH_SOLAR_FLUXES, FROM_RECORD, .derive = fw_derive_solar_flux_up},
    {{"solar_flux_down", BY_COLUMN("level"), "W m-2", "downward solar flux, direct and diffuse",
        "downwelling_shortwave_flux_in_air"},
        WITH_SOLAR_FLUXES, FROM_RECORD, .derive = fw_derive_solar_flux_down},
    {{"solar_flux_direct", BY_COLUMN("level"), "W m-2", "direct solar flux",
        "direct_downwelling_shortwave_flux_in_air"},
        WITH_SOLAR_FLUXES, FROM_RECORD, .derive = fw_derive_solar_flux_direct},
    {{"solar_forcing", BY_COLUMN("level"), "W m-2", "net downward solar flux minus the baseline's"},
        WITH_SOLAR_FLUXES, FROM_RECORD, .derive = fw_derive_solar_forcing},
    {{"solar_heating_rate", BY_COLUMN("layer"), "K day-1", "solar heating rate",
        "tendency_of_air_temperature_due_to_shortwave_heating"},
        WITH_SOLAR_FLUXES, FROM_RECORD, .derive = fw_derive_solar_heating_rate},
    {{"solar_tropopause_forcing", BY_COLUMN(), "W m-2",
        "solar forcing at the baseline's tropopause"},
        WITH_SOLAR_FLUXES, FROM_RECORD, .derive = fw_derive_solar_tropopause_forcing},
    {{"band_solar_flux_up", BY_COLUMN("band", "level"), "W m-2", "upward solar flux in the band"},
        WITH_SOLAR_FLUXES | WITH_BANDS, FROM_RECORD, .derive = fw_derive_band_solar_flux_up},
    {{"band_solar_flux_down", BY_COLUMN("band", "level"), "W m-2",
        "downward solar flux in the band"},
        WITH_SOLAR_FLUXES | WITH_BANDS, FROM_RECORD, .derive = fw_derive_band_solar_flux_down},
    {{"band_solar_flux_direct", BY_COLUMN("band", "level"), "W m-2",
        "direct solar flux in the band"},
        WITH_SOLAR_FLUXES | WITH_BANDS, FROM_RECORD, .derive = fw_derive_band_solar_flux_direct},
    {{"band_solar_forcing", BY_COLUMN("band", "level"), "W m-2", "solar forcing in the band"},
        WITH_SOLAR_FLUXES | WITH_BANDS, FROM_RECORD, .derive = fw_derive_band_solar_forcing},

    {{"adjusted_forcing", BY_COLUMN(), "W m-2",
        "forcing at the top after stratospheric adjustment"},
        WITH_ADJUSTMENT, .from = FROM_STATE},
    {{"stratospheric_warming", BY_COLUMN("layer"), "K", "change of temperature in the adjustment"},
        WITH_ADJUSTMENT, .from = FROM_STATE},
    {{"feedback", OVER("column"), "W m-2 K-1",
        "clear-sky longwave feedback at fixed relative humidity"},
        WITH_FEEDBACK, FROM_RECORD, .derive = fw_derive_feedback},
    {{"sensitivity", BY_COLUMN(), "K", "adjusted forcing over minus the feedback",
        .may_be_missing = true},
        WITH_ADJUSTMENT | WITH_FEEDBACK, FROM_RECORD, .derive = fw_derive_sensitivity},

    {{"equilibrium_temperature", BY_COLUMN("level"), "K", "temperature in equilibrium"},
        WITH_EQUILIBRIUM, .from = FROM_STATE},
    {{"equilibrium_layer_temperature", BY_COLUMN("layer"), "K",
        "mean temperature of the layer in equilibrium"},
        WITH_EQUILIBRIUM, .from = FROM_STATE},
    {{"equilibrium_altitude", BY_COLUMN("level"), "m", "altitude in equilibrium"},
        WITH_EQUILIBRIUM, .from = FROM_STATE},
    {{"equilibrium_mole_fraction", BY_COLUMN("gas", "level"), "1",
        "mole fraction in moist air in equilibrium", .may_be_missing = true},
        WITH_EQUILIBRIUM, .from = FROM_STATE},
    {{"equilibrium_net_flux", BY_COLUMN("level"), "W m-2",
        "net downward radiation in equilibrium, which convection carries back up"},
        WITH_EQUILIBRIUM, .from = FROM_STATE},
    {{"equilibrium_convection_top", BY_COLUMN(), "Pa",
        "pressure at the top of the convection in equilibrium"},
        WITH_EQUILIBRIUM, .from = FROM_STATE},
    {{"equilibrium_surface_temperature", BY_COLUMN(), "K", "surface temperature in equilibrium"},
        WITH_EQUILIBRIUM, .from = FROM_STATE},
    {{"equilibrium_warming", BY_COLUMN(), "K",
        "surface temperature in equilibrium minus the baseline's"},
        WITH_EQUILIBRIUM, FROM_RECORD, .derive = fw_derive_equilibrium_warming},
    {{"mean_equilibrium_surface_temperature", OVER("scenario"), "K",
        "weighted mean surface temperature in equilibrium"},
        WITH_EQUILIBRIUM, FROM_RECORD, .mean_of = "equilibrium_surface_temperature"},
    {{"mean_equilibrium_warming", OVER("scenario"), "K", "weighted mean warming in equilibrium"},
        WITH_EQUILIBRIUM, FROM_RECORD, .mean_of = "equilibrium_warming"},

    {{"mean_flux_up", OVER("scenario", "level"), "W m-2", "weighted mean upward flux"},
        WITH_FLUXES, FROM_RECORD, .mean_of = "flux_up"},
    {{"mean_flux_down", OVER("scenario", "level"), "W m-2", "weighted mean downward flux"},
        WITH_FLUXES, FROM_RECORD, .mean_of = "flux_down"},
    {{"mean_forcing", OVER("scenario", "level"), "W m-2", "weighted mean forcing"},
        WITH_FLUXES, FROM_RECORD, .mean_of = "forcing"},
    {{"mean_heating_rate", OVER("scenario", "layer"), "K day-1", "weighted mean heating rate"},
        WITH_FLUXES, FROM_RECORD, .mean_of = "heating_rate"},
    {{"mean_tropopause_forcing", OVER("scenario"), "W m-2",
        "weighted mean forcing at the tropopause"},
        WITH_FLUXES, FROM_RECORD, .mean_of = "tropopause_forcing"},
    {{"mean_tropopause_pressure", .units = "Pa", "weighted mean pressure at the tropopause"},
        WITH_FLUXES, FROM_RECORD, .mean_of = "tropopause_pressure"},
    {{"mean_solar_flux_up", OVER("scenario", "level"), "W m-2", "weighted mean upward solar flux"},
        WITH_SOLAR_FLUXES, FROM_RECORD, .mean_of = "solar_flux_up"},
    {{"mean_solar_flux_down", OVER("scenario", "level"), "W m-2",
        "weighted mean downward solar flux"},
        WITH_SOLAR_FLUXES, FROM_RECORD, .mean_of = "solar_flux_down"},
    {{"mean_solar_flux_direct", OVER("scenario", "level"), "W m-2",
        "weighted mean direct solar flux"},
        WITH_SOLAR_FLUXES, FROM_RECORD, .mean_of = "solar_flux_direct"},
    {{"mean_solar_forcing", OVER("scenario", "level"), "W m-2", "weighted mean solar forcing"},
        WITH_SOLAR_FLUXES, FROM_RECORD, .mean_of = "solar_forcing"},
    {{"mean_solar_heating_rate", OVER("scenario", "layer"), "K day-1",
        "weighted mean solar heating rate"},
        WITH_SOLAR_FLUXES, FROM_RECORD, .mean_of = "solar_heating_rate"},
    {{"mean_solar_tropopause_forcing", OVER("scenario"), "W m-2",
        "weighted mean solar forcing at the tropopause"},
        WITH_SOLAR_FLUXES, FROM_RECORD, .mean_of = "solar_tropopause_forcing"},
    {{"mean_adjusted_forcing", OVER("scenario"), "W m-2", "weighted mean adjusted forcing"},
        WITH_ADJUSTMENT, FROM_RECORD, .mean_of = "adjusted_forcing"},
    {{"mean_feedback", .units = "W m-2 K-1", "weighted mean feedback"},
        WITH_FEEDBACK, FROM_RECORD, .mean_of = "feedback"},
    {{"mean_sensitivity", OVER("scenario"), "K",
        "mean adjusted forcing over minus the mean feedback", .may_be_missing = true},
        WITH_ADJUSTMENT | WITH_FEEDBACK, FROM_RECORD, .derive = fw_derive_mean_sensitivity},
};
/* clang-format on */

static_assert(COUNT_OF(rows) <= MOST_VARIABLES, "a layout has room for every variable");

const VariableRow *fw_variable_row(size_t index)
{
    return index < COUNT_OF(rows) ? &rows[index] : NULL;
}

const VariableRow *fw_variable_find(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        if (strcmp(rows[i].variable.name, name) == 0) {
            return &rows[i];
        }
    }
    return NULL;
}

bool fw_variable_has_dimension(const Variable *variable, const char *dimension)
{
    for (size_t d = 0; d < VARIABLE_RANK && variable->dimensions[d] != NULL; d++) {
        if (strcmp(variable->dimensions[d], dimension) == 0) {
            return true;
        }
    }
    return false;
}
