/* Which line absorption the states of one column, such as its scenarios, can share.
 *
 * States that have layers at the same pressure and temperature form a family. In those layers, a
 * gas's optical depth in one state is that of the family's first times the ratio of their columns,
 * so long as the gas's broadening, by itself and by others, has not changed too much. */
#ifndef FARWING_OPTICS_SHARING_H
#define FARWING_OPTICS_SHARING_H

#include "optics/slabs.h"

enum {
    MOST_SHARED_PARTS = 6
};

typedef struct {
    const Slabs *states;
    size_t state_count;
    size_t gas_count; /* the first of the slabs' gases, which have lines */
    /* For each of those, the most that a line's width changes, relatively, by mole fraction. */
    const double *self_broadening;
    const Absorber *const *absorbers; /* likewise, for broadening by other gases; may be null */
    double allowance;                 /* the relative error that sharing may cause */
} SharingRequest;

/* A state's optical depth in layer l is that of its own slabs, plus factor[p][l] times that of each
 * part p of its family. */
typedef struct {
    size_t state;
    Slabs own;
    double *factor; /* [part][layer of this state] */
} Member;

/* Each part has the first member's layers, and some of its gases. */
typedef struct {
    Member *members;
    size_t member_count;
    Slabs parts[MOST_SHARED_PARTS];
    size_t part_count;
} Family;

typedef struct {
    Family *families;
    size_t count;
} Sharing;

/* The floors of the slabs that it makes add up to no more than each state's. */
fw_status fw_sharing_create(const SharingRequest *request, Sharing *sharing, fw_error *error);
void fw_sharing_free(Sharing *sharing); /* accepts a zeroed one; also needed after a failure */

/* For SharingRequest.self_broadening. */
double fw_self_broadening(const LineList *lines);

#endif
