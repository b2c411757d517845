/* The calls into netCDF and HDF5 that write. Each takes the library's lock itself. */
#ifndef FARWING_STORE_NETCDF_WRITE_H
#define FARWING_STORE_NETCDF_WRITE_H

#include <stdint.h>

#include "store/attributes.h"
#include "store/schema.h"

/* Every release reads all versions up to its own. */
#define RESULT_FORMAT 1
#define SHARD_FORMAT 2

/* Makes a file in which each variable has one stretch of bytes, not yet written, and gives the
 * offset of each slot's stretch. The offsets depend only on the schema and the libraries. */
fw_status fw_netcdf_lay_out(const char *path, const Schema *schema,
                            uint64_t offsets[SCHEMA_VARIABLES], fw_error *error);

fw_status fw_netcdf_add_attributes(const char *path, const Attributes *attributes, fw_error *error);

#endif
