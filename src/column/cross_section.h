/* A cross-section is a column of one slab. The slab has no air, since what colliding pairs absorb
 * belongs to no one gas. */
#ifndef FARWING_COLUMN_CROSS_SECTION_H
#define FARWING_COLUMN_CROSS_SECTION_H

#include "column/state.h"

/* molecules/cm2. It keeps far wings within the range of single precision, and dividing by a power
 * of two rounds nothing. */
#define CROSS_SECTION_COLUMN 0x1p66

/* Checks the sample, and narrows the spectroscopy to its gas. */
fw_status fw_cross_section_choose(const GasSample *sample, Spectroscopy *spectroscopy,
                                  fw_error *error);
fw_status fw_cross_section_state(const ColumnOptions *options, ColumnState *state, fw_error *error);

#endif
