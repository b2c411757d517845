/* A quick look at how dark the sky can be, along the rays that do not start on the surface.
 *
 * The colder the sky, the fainter the emission that its brightness temperature depends on. With no
 * such look, it must be taken to be as cold as space, and no line is too weak to matter. */
#ifndef FARWING_COLUMN_SKY_H
#define FARWING_COLUMN_SKY_H

#include "column/plan.h"
#include "optics/optics.h"

enum {
    SKY_ZONES = 64 /* equal parts of the run's range */
};

/* Where in a zone the brightness temperature depends most on the emission of the air. */
typedef struct SkyZone {
    double temperature; /* K: a low estimate of it there */
    double wavenumber;  /* cm-1; 0 if the run has none in the zone */
    double steepness;   /* K for a unit of optical depth in the nearest air */
} SkyZone;

size_t fw_sky_zone(const Spectroscopy *spectroscopy, double wavenumber);

/* Sets the state's `sky`, unless it has no such ray with layers enough to repay the look. The
 * result does not depend on which chunks a process takes. */
fw_status fw_sky_survey(const ColumnPlan *plan, struct LookupTable *table, ColumnState *state,
                        int threads, fw_error *error);

#endif
