#include "store/variables.h"

#include <assert.h>

static_assert((int)RESULT_SLOTS <= (int)SCHEMA_VARIABLES, "a schema has room for every slot");

/* What a run must compute for a variable to be in its result. */
typedef enum {
    NEEDS_NOTHING,
    NEEDS_LISTING,
    NEEDS_LEVELS,
    NEEDS_LAYERS,
    NEEDS_FLUXES,
    NEEDS_BANDS,
    NEEDS_ADJUSTMENT,
    NEEDS_FEEDBACK,
    NEEDS_SENSITIVITY
} Need;

#define ALONG_PATHS .dimensions = {"scenario", "column", "path", "wavenumber"}
#define ON_LEVELS .dimensions = {"scenario", "column", "level"}
#define ON_LAYERS .dimensions = {"scenario", "column", "layer"}
#define BY_BAND .dimensions = {"scenario", "column", "band", "level"}
#define BY_COLUMN .dimensions = {"scenario", "column"}
#define MEAN(slot) [SLOT_MEANS - SLOT_FLUX_UP + (slot)]

/* clang-format off */
static const struct {
    Need need;
    Variable variable;
} table[RESULT_SLOTS] = {
    [SLOT_SPECTRA + SPECTRUM_TRANSMITTANCE] = {NEEDS_LISTING,
        {"transmittance", ALONG_PATHS, "1", "transmittance of the path"}},
    [SLOT_SPECTRA + SPECTRUM_RADIANCE] = {NEEDS_LISTING,
        {"radiance", ALONG_PATHS, "W m-2 sr-1 (cm-1)-1", "spectral radiance at the observer"}},
    [SLOT_SPECTRA + SPECTRUM_BRIGHTNESS_TEMPERATURE] = {NEEDS_LISTING,
        {"brightness_temperature", ALONG_PATHS, "K", "Planck brightness temperature",
         "brightness_temperature"}},
    [SLOT_SPECTRA + SPECTRUM_OPTICAL_DEPTH] = {NEEDS_LISTING,
        {"optical_depth", .dimensions = {"scenario", "column", "layer", "wavenumber"}, "1",
         "vertical optical depth of the layer"}},

    [SLOT_COLUMN] = {NEEDS_NOTHING,
        {"column", .dimensions = {"column"}, "1", "number of the column in its file",
         .type = VALUE_INT}},
    [SLOT_COLUMN_WEIGHT] = {NEEDS_NOTHING,
        {"column_weight", .dimensions = {"column"}, "1", "weight of the column in means"}},
    [SLOT_LEVEL] = {NEEDS_LEVELS,
        {"level", .dimensions = {"level"}, "1", "level, from the surface up", .type = VALUE_INT}},
    [SLOT_LAYER] = {NEEDS_LAYERS,
        {"layer", .dimensions = {"layer"}, "1", "layer, from the surface up", .type = VALUE_INT}},
    [SLOT_PRESSURE] = {NEEDS_LEVELS, {"pressure", ON_LEVELS, "Pa", "pressure", "air_pressure"}},
    [SLOT_TEMPERATURE] = {NEEDS_LEVELS,
        {"temperature", ON_LEVELS, "K", "temperature", "air_temperature"}},
    [SLOT_ALTITUDE] = {NEEDS_LEVELS,
        {"altitude", ON_LEVELS, "m", "altitude", "altitude", "positive", "up"}},

    [SLOT_FLUX_UP] = {NEEDS_FLUXES,
        {"flux_up", ON_LEVELS, "W m-2", "upward flux", "upwelling_longwave_flux_in_air"}},
    [SLOT_FLUX_DOWN] = {NEEDS_FLUXES,
        {"flux_down", ON_LEVELS, "W m-2", "downward flux", "downwelling_longwave_flux_in_air"}},
    [SLOT_FORCING] = {NEEDS_FLUXES,
        {"forcing", ON_LEVELS, "W m-2", "net downward flux minus the baseline's"}},
    [SLOT_HEATING_RATE] = {NEEDS_FLUXES,
        {"heating_rate", ON_LAYERS, "K day-1", "heating rate",
         "tendency_of_air_temperature_due_to_longwave_heating"}},
    [SLOT_TROPOPAUSE_FORCING] = {NEEDS_FLUXES,
        {"tropopause_forcing", BY_COLUMN, "W m-2", "forcing at the baseline's tropopause"}},
    [SLOT_TROPOPAUSE_PRESSURE] = {NEEDS_FLUXES,
        {"tropopause_pressure", .dimensions = {"column"}, "Pa",
         "pressure at the baseline's tropopause", "tropopause_air_pressure"}},

    [SLOT_BAND] = {NEEDS_BANDS,
        {"band", .dimensions = {"band"}, "cm-1", "centre of the band",
         .key = "bounds", .value = "band_bounds"}},
    [SLOT_BAND_BOUNDS] = {NEEDS_BANDS, {"band_bounds", .dimensions = {"band", "bound"}}},
    [SLOT_BAND_FLUX_UP] = {NEEDS_BANDS,
        {"band_flux_up", BY_BAND, "W m-2", "upward flux in the band"}},
    [SLOT_BAND_FLUX_DOWN] = {NEEDS_BANDS,
        {"band_flux_down", BY_BAND, "W m-2", "downward flux in the band"}},
    [SLOT_BAND_FORCING] = {NEEDS_BANDS, {"band_forcing", BY_BAND, "W m-2", "forcing in the band"}},

    [SLOT_ADJUSTED_FORCING] = {NEEDS_ADJUSTMENT,
        {"adjusted_forcing", BY_COLUMN, "W m-2",
         "forcing at the top after stratospheric adjustment"}},
    [SLOT_WARMING] = {NEEDS_ADJUSTMENT,
        {"stratospheric_warming", ON_LAYERS, "K", "change of temperature in the adjustment"}},
    [SLOT_FEEDBACK] = {NEEDS_FEEDBACK,
        {"feedback", .dimensions = {"column"}, "W m-2 K-1",
         "clear-sky longwave feedback at fixed relative humidity"}},
    [SLOT_SENSITIVITY] = {NEEDS_SENSITIVITY,
        {"sensitivity", BY_COLUMN, "K", "adjusted forcing over minus the feedback",
         .may_be_missing = true}},

    MEAN(SLOT_FLUX_UP) = {NEEDS_FLUXES,
        {"mean_flux_up", .dimensions = {"scenario", "level"}, "W m-2",
         "weighted mean upward flux"}},
    MEAN(SLOT_FLUX_DOWN) = {NEEDS_FLUXES,
        {"mean_flux_down", .dimensions = {"scenario", "level"}, "W m-2",
         "weighted mean downward flux"}},
    MEAN(SLOT_FORCING) = {NEEDS_FLUXES,
        {"mean_forcing", .dimensions = {"scenario", "level"}, "W m-2", "weighted mean forcing"}},
    MEAN(SLOT_HEATING_RATE) = {NEEDS_FLUXES,
        {"mean_heating_rate", .dimensions = {"scenario", "layer"}, "K day-1",
         "weighted mean heating rate"}},
    MEAN(SLOT_TROPOPAUSE_FORCING) = {NEEDS_FLUXES,
        {"mean_tropopause_forcing", .dimensions = {"scenario"}, "W m-2",
         "weighted mean forcing at the tropopause"}},
    MEAN(SLOT_TROPOPAUSE_PRESSURE) = {NEEDS_FLUXES,
        {"mean_tropopause_pressure", .units = "Pa", "weighted mean pressure at the tropopause"}},
    MEAN(SLOT_ADJUSTED_FORCING) = {NEEDS_ADJUSTMENT,
        {"mean_adjusted_forcing", .dimensions = {"scenario"}, "W m-2",
         "weighted mean adjusted forcing"}},
    MEAN(SLOT_FEEDBACK) = {NEEDS_FEEDBACK,
        {"mean_feedback", .units = "W m-2 K-1", "weighted mean feedback"}},
    [SLOT_MEAN_SENSITIVITY] = {NEEDS_SENSITIVITY,
        {"mean_sensitivity", .dimensions = {"scenario"}, "K",
         "mean adjusted forcing over minus the mean feedback", .may_be_missing = true}},
};
/* clang-format on */

static void define_dimensions(const Layout *layout, const bool *met, Schema *schema)
{
    fw_schema_add_dimension(schema, "scenario", layout->scenarios.count, layout->scenarios.items);
    fw_schema_add_dimension(schema, "column", layout->column_count, NULL);
    if (layout->paths.count > 0) {
        fw_schema_add_dimension(schema, "path", layout->paths.count, layout->paths.items);
    }
    if (met[NEEDS_LEVELS]) {
        fw_schema_add_dimension(schema, "level", layout->level_count, NULL);
    }
    if (met[NEEDS_LAYERS]) {
        fw_schema_add_dimension(schema, "layer", layout->layer_count, NULL);
    }
    if (met[NEEDS_BANDS]) {
        fw_schema_add_dimension(schema, "band", layout->band_count, NULL);
    }
    if (met[NEEDS_BANDS] && !layout->axis.bins) {
        fw_schema_add_dimension(schema, "bound", 2, NULL);
    }
}

void fw_variables_define(const Layout *layout, Schema *schema)
{
    const bool met[] = {
        [NEEDS_NOTHING] = true,
        [NEEDS_LISTING] = false,
        [NEEDS_LEVELS] = layout->level_count > 0,
        [NEEDS_LAYERS] = layout->fluxes || layout->stored[SPECTRUM_OPTICAL_DEPTH],
        [NEEDS_FLUXES] = layout->fluxes,
        [NEEDS_BANDS] = layout->band_count > 0,
        [NEEDS_ADJUSTMENT] = layout->adjust,
        [NEEDS_FEEDBACK] = layout->feedback,
        [NEEDS_SENSITIVITY] = layout->adjust && layout->feedback,
    };
    *schema = (Schema){0};
    define_dimensions(layout, met, schema);
    for (size_t slot = 0; slot < RESULT_SLOTS; slot++) {
        if (met[table[slot].need]) {
            schema->variables[slot] = table[slot].variable;
        }
    }
    if (layout->chunk_count == 0) {
        return;
    }
    const char *coordinate = fw_coordinates_define(&layout->axis, schema);
    for (size_t kind = 0; kind < SPECTRUM_KINDS; kind++) {
        if (layout->stored[kind]) {
            Variable *variable = &schema->variables[SLOT_SPECTRA + kind];
            *variable = table[SLOT_SPECTRA + kind].variable;
            variable->type = layout->single ? VALUE_FLOAT : VALUE_DOUBLE;
            variable->coordinates = coordinate;
        }
    }
}
