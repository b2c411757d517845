/* The calls into netCDF and HDF5 that write. Each takes the library's lock itself. */
#ifndef FARWING_STORE_NETCDF_WRITE_H
#define FARWING_STORE_NETCDF_WRITE_H

#include <stdint.h>

#include "store/attributes.h"
#include "store/schema.h"

/* The version of results and shards. Every release reads all versions up to its own. */
#define FORMAT_VERSION 1

/* Makes a file in which each variable has one stretch of bytes, not yet written, and gives the
 * offset of each slot's stretch. The offsets depend only on the schema and the libraries. */
fw_status fw_netcdf_lay_out(const char *path, const Schema *schema,
                            uint64_t offsets[SCHEMA_VARIABLES], fw_error *error);

/* Adds the global attributes: those that every file has, then the given ones. */
fw_status fw_netcdf_add_attributes(const char *path, const char *title,
                                   const Attributes *attributes, const Warnings *warnings,
                                   fw_error *error);

#endif
