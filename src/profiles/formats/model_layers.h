/* What the formats share that come from models, and give values on layers. */
#ifndef FARWING_PROFILES_FORMATS_MODEL_LAYERS_H
#define FARWING_PROFILES_FORMATS_MODEL_LAYERS_H

#include "profiles/formats/profile_file.h"

/* Starts readings with layers and amounts per dry air, on the levels of this variable. */
fw_status fw_model_layers_start(const ProfileFile *file, const char *variable, const char *vertical,
                                Readings *readings, fw_error *error);

/* Finishes readings whose levels have pressures and temperatures, and whose layers have amounts.
 * It supplies the layers' pressures and temperatures if the file had none, and the amounts on
 * levels, which only shape the air within a layer. Any other gap is bad input. */
fw_status fw_model_layers_finish(Readings *readings, fw_error *error);

#endif
