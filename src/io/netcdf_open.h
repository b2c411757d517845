/* Opening netCDF files of any name. netCDF itself takes some relative paths for addresses on the
 * network, and turns each backslash into a slash. */
#ifndef FARWING_IO_NETCDF_OPEN_H
#define FARWING_IO_NETCDF_OPEN_H

/* As nc_open and nc_create, whose status they return. */
int fw_netcdf_open(const char *path, int mode, int *id);
int fw_netcdf_create(const char *path, int mode, int *id);

#endif
