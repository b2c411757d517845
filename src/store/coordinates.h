/* The spectral coordinates of a file. They take its first slots. */
#ifndef FARWING_STORE_COORDINATES_H
#define FARWING_STORE_COORDINATES_H

#include "spectrum/axis.h"
#include "store/raw_file.h"

enum {
    SLOT_WAVENUMBER,
    SLOT_WAVENUMBER_BOUNDS,
    SLOT_USER_COORDINATE,
    COORDINATE_SLOTS
};

/* Adds the dimension `wavenumber`, and for bins the dimension `bound`. Returns the name of the
 * coordinate in the user's unit, or null if that unit is cm-1. */
const char *fw_coordinates_define(const Axis *axis, Schema *schema);

fw_status fw_coordinates_write(const RawFile *file, const Axis *axis, size_t first, size_t count,
                               fw_error *error);

#endif
