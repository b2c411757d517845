#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "base/number.h"
#include "io/file.h"

enum {
    NAME_ATTEMPTS = 100
};

/* A rename would replace a device or a write-protected file, which plain writing would not. */
static fw_status check_replaceable(const char *path, fw_error *error)
{
    struct stat status;
    if (*path == '\0') {
        return BAD_INPUT(error, "cannot write a file with an empty name");
    }
    if (stat(path, &status) != 0) {
        return errno == ENOENT ? FW_OK : fw_file_error(error, errno, "write", path);
    }
    if (S_ISDIR(status.st_mode)) {
        return fw_file_error(error, EISDIR, "write", path);
    }
    if (!S_ISREG(status.st_mode)) {
        return BAD_INPUT(error, "%s: cannot write: it is a device or a pipe; name a file", path);
    }
    return access(path, W_OK) == 0 ? FW_OK : fw_file_error(error, errno, "write", path);
}

/* Returns an errno value. Unlike mkstemp, this leaves the permissions to the user's umask. */
static int create_temporary(AtomicFile *file)
{
    const char *name = fw_path_name(file->path);
    int code = EEXIST;
    for (int attempt = 0; attempt < NAME_ATTEMPTS && code == EEXIST; attempt++) {
        struct timespec now = {0};
        (void)clock_gettime(CLOCK_REALTIME, &now);
        char *path = fw_format_new("%.*s.%.200s.%lx-%lx.tmp", (int)(name - file->path), file->path,
                                   name, (long)getpid(), now.tv_nsec + attempt);
        if (path == NULL) {
            return ENOMEM;
        }
        const int descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (descriptor >= 0) {
            (void)close(descriptor);
            file->temporary = path;
            return 0;
        }
        code = errno;
        free(path);
    }
    return code;
}

fw_status fw_atomic_begin(const char *path, AtomicFile *file, fw_error *error)
{
    *file = (AtomicFile){0};
    TRY(check_replaceable(path, error));
    /* Write through a symbolic link, and keep the link. */
    file->path = fw_file_exists(path) ? realpath(path, NULL) : strdup(path);
    if (file->path == NULL) {
        return fw_file_error(error, errno, "write", path);
    }
    const int code = create_temporary(file);
    if (file->temporary != NULL) {
        return FW_OK;
    }
    fw_atomic_abandon(file);
    if (code == ENOENT) {
        return BAD_INPUT(error, "%s: cannot write: its folder does not exist", path);
    }
    return fw_file_error(error, code, "write", path);
}

/* Returns an errno value. */
static int flush_to_disk(const char *path)
{
    const int descriptor = open(path, O_WRONLY | O_CLOEXEC);
    if (descriptor < 0) {
        return errno;
    }
    const int code = fsync(descriptor) == 0 || errno == EINVAL ? 0 : errno;
    (void)close(descriptor);
    return code;
}

fw_status fw_atomic_commit(AtomicFile *file, bool durable, fw_error *error)
{
    int code = durable ? flush_to_disk(file->temporary) : 0;
    if (code == 0 && rename(file->temporary, file->path) != 0) {
        code = errno;
    }
    const fw_status status = code == 0 ? FW_OK : fw_file_error(error, code, "write", file->path);
    if (status == FW_OK) {
        free(file->temporary);
        file->temporary = NULL;
    }
    fw_atomic_abandon(file);
    return status;
}

void fw_atomic_abandon(AtomicFile *file)
{
    if (file->temporary != NULL) {
        (void)unlink(file->temporary);
    }
    free(file->temporary);
    free(file->path);
    *file = (AtomicFile){0};
}
