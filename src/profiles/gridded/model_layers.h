/* Columns from radiation codes, which give amounts on the layers between levels. */
#ifndef FARWING_PROFILES_GRIDDED_MODEL_LAYERS_H
#define FARWING_PROFILES_GRIDDED_MODEL_LAYERS_H

#include "profiles/readings.h"

/* Finishes readings whose levels have pressures and temperatures, and whose layers have amounts.
 * It supplies the layers' pressures and temperatures if the file had none, and the amounts on
 * levels, which only shape the air within a layer. Any other gap is bad input. Layers with only
 * a temperature are just checked. */
fw_status fw_model_layers_finish(Readings *readings, fw_error *error);

#endif
