/* Water continua. Each gives its cross-section on an even grid of nodes, and the sum joins the
 * nodes by Catmull-Rom cubics. */
#ifndef FARWING_ABSORPTION_CONTINUA_CONTINUUM_H
#define FARWING_ABSORPTION_CONTINUA_CONTINUUM_H

#include <stdbool.h>
#include <stddef.h>

#include "absorption/continua/tables.h"

typedef struct {
    double pressure;    /* atm */
    double temperature; /* K */
    double water;       /* mole fraction in moist air */
} AirComposition;

typedef struct Continuum Continuum;

struct Continuum {
    char name[96];
    double origin, step;  /* cm-1: node k lies at origin + k step */
    size_t piece_count;   /* it absorbs from node 0 to this node */
    double refused_above; /* cm-1; 0 if there is no such limit */
    /* Writes cm2 per molecule of water at `count` nodes from `first`, within -1 to
     * piece_count + 1. */
    void (*evaluate)(const Continuum *continuum, AirComposition air, ptrdiff_t first, size_t count,
                     double *cross_section);
    void *data; /* the model's own, in one block that free() releases */
};

/* Each model fills in a zeroed continuum. Only MT_CKD has a file. */
fw_status fw_mt_ckd_load(const TableFiles *files, Continuum *continuum, fw_error *error);
fw_status fw_rosenkranz98_load(const TableFiles *files, Continuum *continuum, fw_error *error);

/* Whether this is a netCDF file with MT_CKD's coefficients. */
bool fw_mt_ckd_recognise(const char *path);

#endif
