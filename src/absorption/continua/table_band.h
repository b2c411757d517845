/* Bands: the sets that show one piece of spectrum under different conditions. The sets of a band
 * are interpolated, and different bands add. */
#ifndef FARWING_ABSORPTION_CONTINUA_TABLE_BAND_H
#define FARWING_ABSORPTION_CONTINUA_TABLE_BAND_H

#include "absorption/continua/table_set.h"

typedef struct {
    const TableSet *sets; /* in ascending temperature */
    size_t set_count;
    const char *gas;
    const char *partner;     /* empty for cross-sections */
    double low, high;        /* cm-1, over all the sets */
    double coldest, warmest; /* K */
} TableBand;

/* Reorders the sets and groups them. The bands point into `sets`; the caller frees the array. */
fw_status fw_table_bands_form(TableSets *sets, TableBand **bands, size_t *count, Warnings *warnings,
                              fw_error *error);

typedef struct {
    char text[3 * GAS_NAME_SIZE + 64];
} BandName;

/* Such as "N2-N2 at 1850-3000 cm-1". */
BandName fw_table_band_name(const TableBand *band);

static inline bool fw_table_band_is_pair(const TableBand *band)
{
    return band->partner[0] != '\0';
}

/* Two pressures at each of two temperatures. */
typedef struct {
    size_t count;
    const TableSet *set[4];
    double share[4]; /* positive, and adding up to 1 */
} SetBlend;

/* Interpolates among `count` sets of one band, in its order: linearly in pressure along the two
 * nearest isotherms, then linearly in temperature. Beyond the ends it holds the nearest. */
SetBlend fw_table_sets_blend(const TableSet *const *sets, size_t count, double temperature,
                             double pressure);

#endif
