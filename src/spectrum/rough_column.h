/* A rough copy of a column in all its states and along all its rays: enough to judge which lines
 * matter in it. Layers of about one pressure form a stratum, in which a line has about one width.
 */
#ifndef FARWING_SPECTRUM_ROUGH_COLUMN_H
#define FARWING_SPECTRUM_ROUGH_COLUMN_H

#include "absorption/absorber.h"
#include "absorption/continua/tables.h"
#include "atmosphere/ray.h"

enum {
    STRATA = 24
};

/* The number of the stratum that holds this pressure in Pa. They count upward. */
size_t fw_stratum_at(double pressure);

/* One gas in one stratum, along any of the rays. */
typedef struct {
    double column;      /* molecules/cm2: the most; 0 if there is none */
    double least;       /* the least column above zero, over the most */
    double temperature; /* K, the warmest */
    double air, self;   /* atm: times a line's air and self widths, they add up to its width */
    double partition;   /* Q(296)/Q(T), the greatest */
} Stratum;

typedef struct {
    const char *name;
    const Absorber *absorber; /* null for a gas of the tables */
    Stratum strata[STRATA];
} RoughGas;

typedef struct {
    const Tables *tables; /* may be null */
    size_t gas_count;
    RoughGas *gases;
} RoughColumn;

/* Makes one with no air. It borrows the absorbers and the tables. Free it even after a failure. */
fw_status fw_rough_column_create(const Absorber *const *absorbers, size_t count,
                                 const Tables *tables, RoughColumn *column, fw_error *error);
void fw_rough_column_free(RoughColumn *column);

/* Adds what a ray passes. With no ray, it is all of the profile's layers, each `factor` times. */
fw_status fw_rough_column_add(RoughColumn *column, const Layers *layers, const Ray *ray,
                              double factor, fw_error *error);

#endif
