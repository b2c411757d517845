/* The variables of a run's result. */
#ifndef FARWING_STORE_VARIABLES_H
#define FARWING_STORE_VARIABLES_H

#include "store/coordinates.h"
#include "store/layout.h"

typedef enum {
    SLOT_SPECTRA = COORDINATE_SLOTS, /* one for each SpectrumKind */
    SLOT_COLUMN = SLOT_SPECTRA + SPECTRUM_KINDS,
    SLOT_COLUMN_WEIGHT,
    SLOT_LEVEL,
    SLOT_LAYER,
    SLOT_PRESSURE,
    SLOT_TEMPERATURE,
    SLOT_ALTITUDE,
    SLOT_BAND,
    SLOT_BAND_BOUNDS,
    SLOT_BAND_FLUX_UP,
    SLOT_BAND_FLUX_DOWN,
    SLOT_BAND_FORCING,
    SLOT_WARMING,
    SLOT_SENSITIVITY,
    SLOT_MEAN_SENSITIVITY,
    /* Each of these also has its weighted mean over the columns, in the same order below. */
    SLOT_FLUX_UP,
    SLOT_FLUX_DOWN,
    SLOT_FORCING,
    SLOT_HEATING_RATE,
    SLOT_TROPOPAUSE_FORCING,
    SLOT_ADJUSTED_FORCING,
    SLOT_TROPOPAUSE_PRESSURE,
    SLOT_FEEDBACK,
    SLOT_MEANS,
    MEAN_COUNT = SLOT_MEANS - SLOT_FLUX_UP,
    RESULT_SLOTS = SLOT_MEANS + MEAN_COUNT
} ResultSlot;

/* The schema borrows the layout's names. */
void fw_variables_define(const Layout *layout, Schema *schema);

#endif
