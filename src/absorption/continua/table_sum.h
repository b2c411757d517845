/* The optical depth that continua and tables add to a set of slabs.
 *
 * Make a TableSum once for the slabs, which takes about a millisecond, then add it to any number
 * of chunks of wavenumbers from any number of threads. */
#ifndef FARWING_ABSORPTION_CONTINUA_TABLE_SUM_H
#define FARWING_ABSORPTION_CONTINUA_TABLE_SUM_H

#include "absorption/continua/tables.h"
#include "absorption/line_sum.h"

typedef struct {
    const Tables *tables; /* must outlive the sum; nothing else need */
    /* Canonical names, in the order of each slab's arrays. Gases without a table do no harm. A gas
     * that is not here has no amount, except that N2 and O2 have defaults, with a notice. */
    const char *const *gases;
    size_t gas_count;
    const Slab *slabs;
    size_t slab_count;
    /* Molecules/cm2 of moist air in each slab. If null, it is taken as column / fraction of the
     * slab's most abundant gas, which suits a cross-section or a cell. */
    const double *air_column;
    bool in_air; /* the slabs are of the Earth's atmosphere, so those defaults need no notice */
    const char *only_gas; /* if not null, only the colliding pairs that it comes first in count */
    double low, high;     /* cm-1: the whole run's range */
    Isa isa;
} TableSumRequest;

typedef struct TableSum TableSum;

/* The warnings hold no figure of the slabs, so the columns of a run repeat the same few. */
fw_status fw_table_sum_create(const TableSumRequest *request, TableSum **sum, Warnings *warnings,
                              fw_error *error);
void fw_table_sum_destroy(TableSum *sum);

/* Adds the optical depth of slab s, never negative, to row s of `depth`, at `depth->count`
 * ascending wavenumbers of any spacing within the request's range. It allocates nothing.
 *
 * Values past a row's end keep their value, so `depth` may be a window on a larger block: a copy
 * with `values` moved on and a smaller `count`. The arithmetic is so light that memory sets the
 * pace, and windows of some thousand points that are about to be used anyway cost least. */
void fw_table_sum_add(const TableSum *sum, const double *wavenumber, const Block *depth);

#endif
