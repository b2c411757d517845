#include "io/netcdf_open.h"

#include <errno.h>
#include <fcntl.h>
#include <netcdf.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/number.h"
#include "io/file.h"

typedef int Opener(const char *path, int mode, int *id);

/* netCDF opens the file anew, so the descriptor is needed only as a second name for it. */
static int open_by_descriptor(Opener *opener, const char *path, int mode, int *id)
{
    const int descriptor =
        open(path, O_RDONLY | O_CLOEXEC | (opener == nc_create ? O_CREAT : 0), 0666);
    if (descriptor < 0) {
        return errno; /* netCDF's statuses above zero are the system's */
    }
    char alias[32];
    fw_format(alias, sizeof alias, "/proc/self/fd/%d", descriptor);
    const int status = opener(alias, mode, id);
    (void)close(descriptor);
    return status;
}

static int open_with(Opener *opener, const char *path, int mode, int *id)
{
    char *absolute = fw_path_absolute(path);
    if (absolute == NULL) {
        return NC_ENOMEM;
    }
    const int status = strchr(absolute, '\\') != NULL ? open_by_descriptor(opener, path, mode, id)
                                                      : opener(absolute, mode, id);
    free(absolute);
    return status;
}

int fw_netcdf_open(const char *path, int mode, int *id)
{
    return open_with(nc_open, path, mode, id);
}

int fw_netcdf_create(const char *path, int mode, int *id)
{
    return open_with(nc_create, path, mode, id);
}
