/* Coupling by vibrational band and branch.
 *
 * A share b of a line's coupling stays inside its branch, as in Tonkov's adjustable branch
 * coupling. With C0 the band's weight, C0b the branch's, r = S'' / C0 and q = S'' ((1 - b) / C0 + b
 * / C0b):
 *
 *     v_s = sum width r (1 - q) / sum r (1 - q)^2
 *     C1b = sum S'' D over the branch, with the widths width + v_s q
 *     C2  = sum C1b / (1 - b v_s C1b / C0b) over the branches
 *     C   = C2 / (1 - (1 - b) v_s C2 / C0)
 *
 * At b = 0 this is Nordebo's closed form, eq. 79. */
#ifndef FARWING_ABSORPTION_BANDS_H
#define FARWING_ABSORPTION_BANDS_H

#include "absorption/absorber.h"

/* Whether the labelled lines hold nearly all the intensity, as in any download from HITRAN. */
bool fw_lines_are_labelled(const LineList *lines);

/* Takes the strong bands out of the absorber's band systems, and adds them as further groups. */
fw_status fw_group_by_band(Absorber *absorber, Warnings *warnings, fw_error *error);

/* The lines of one branch in one slab. */
typedef struct {
    const double *weight; /* S'', in any unit */
    const double *width;  /* cm-1, of the isolated lines */
    size_t count;
} BranchLines;

/* The factors of C1b and C2 in the denominators above. A width gains S'' times their sum. */
typedef struct {
    double branch[BRANCH_COUNT];
    double band;
} BandFeedback;

/* From the branches' weights, for a rate v_s in cm-1. */
BandFeedback fw_band_feedback(const ModelOptions *options, const double *weight, size_t count,
                              double rate);

/* v_s in cm-1, with `scale` and `passive` applied as in fw_coupling_rate. */
double fw_band_coupling_rate(const ModelOptions *options, const BranchLines *branches,
                             size_t count);

#endif
