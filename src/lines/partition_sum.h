/* The total internal partition sums of HITRAN's isotopologues, from TIPS-2025. */
#ifndef FARWING_LINES_PARTITION_SUM_H
#define FARWING_LINES_PARTITION_SUM_H

#include "base/isotopologue.h"

/* A temperature in K outside the table is bad input. */
fw_status fw_partition_sum(const Isotopologue *isotopologue, double temperature, double *sum,
                           fw_error *error);

#endif
