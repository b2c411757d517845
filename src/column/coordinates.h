/* The variables that say where the others are: in the spectrum, and in the column. */
#ifndef FARWING_COLUMN_COORDINATES_H
#define FARWING_COLUMN_COORDINATES_H

#include "column/column.h"

void fw_locate_bounds(const Axis *axis, size_t first, size_t count, double *values);
void fw_locate_in_unit(const Axis *axis, size_t first, size_t count, double *values);
void fw_derive_levels(const Record *record, double *values);
void fw_derive_path_angles(const Record *record, double *values);
void fw_derive_layers(const Record *record, double *values);
void fw_derive_band_centres(const Record *record, double *values);
void fw_derive_band_bounds(const Record *record, double *values);
void fw_take_pressure(const Column *column, double *values);
void fw_take_temperature(const Column *column, double *values);
void fw_take_altitude(const Column *column, double *values);
void fw_take_mole_fraction(const Column *column, double *values);
/* The same of one profile, as [gas][level]. */
void fw_list_mole_fractions(const Layout *layout, const Profile *profile, double *values);

#endif
