/* What is asked of every column of a run, as plain options. They borrow all that they point to. */
#ifndef FARWING_COLUMN_OPTIONS_H
#define FARWING_COLUMN_OPTIONS_H

#include "optics/slabs.h"
#include "spectrum/grid.h"
#include "transfer/chain.h"
#include "transfer/flux.h"
#include "transfer/sunlight.h"

typedef struct {
    const char *gas;    /* by any of its names */
    double pressure;    /* Pa */
    double temperature; /* K */
    double fraction;    /* the gas's own mole fraction */
} GasSample;

#define MOIST_ADIABAT 0.0 /* as a lapse rate */

typedef enum {
    WATER_FIXED_SPECIFIC,
    WATER_FIXED_RELATIVE,
    WATER_MANABE
} WaterRule;

/* The keys under climate.equilibrium. */
typedef struct {
    double lapse_rate; /* K/km */
    WaterRule humidity;
} EquilibriumOptions;

typedef enum {
    ENSEMBLE_AUTO, /* columns share work where that pays */
    ENSEMBLE_NONE
} EnsembleRule;

typedef struct {
    Spectroscopy spectroscopy;
    double tolerance;
    const SpectrumOptions *spectrum;
    const SpectralResponse *instrument;   /* may be null */
    const EmissivitySpectrum *emissivity; /* null when each profile's single number holds */
    unsigned places; /* those of WITH_LATITUDES, WITH_LONGITUDES and WITH_TIMES that hold */
    size_t scenario_count;
    size_t path_count;
    const Sun *sun;                   /* null for none */
    bool rayleigh;                    /* the air scatters */
    const FluxOptions *fluxes;        /* null for none */
    const JacobianOptions *jacobians; /* likewise */
    bool adjust;
    bool feedback;
    const EquilibriumOptions *equilibrium; /* null for none */
    /* If not null, the column is one slab of this gas, which is the spectroscopy's only one. */
    const GasSample *cross_section;
    const char *const *variables; /* those that are stored only on request */
    size_t variable_count;
    EnsembleRule ensemble;
    bool repeated; /* many more runs like this one will follow, and share its table */
    bool doubles;  /* store spectra as doubles, even where the tolerance allows floats */
} ColumnOptions;

/* Whether a column's closing unit goes through the spectrum by itself, again and again. */
static inline bool fw_column_iterates(const ColumnOptions *options)
{
    return options->adjust || options->equilibrium != NULL;
}

#endif
