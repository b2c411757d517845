/* What loaded tables hold. For this folder only. */
#ifndef FARWING_ABSORPTION_CONTINUA_LOADED_H
#define FARWING_ABSORPTION_CONTINUA_LOADED_H

#include "absorption/continua/continuum.h"
#include "absorption/continua/table_band.h"
#include "absorption/continua/tables.h"

struct Tables {
    Continuum continuum; /* zeroed if there is none */
    TableSets sets;
    TableBand *bands;
    size_t band_count;
    StringArray gases;
    StringArray files;
};

/* The share of dry air that a colliding gas has when no amount is given; 0 for all but N2 and O2.
 */
double fw_default_dry_fraction(const char *gas);

#endif
