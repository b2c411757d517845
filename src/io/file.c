#include "io/file.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/number.h"

static const struct {
    int code;
    bool bad_input;
    const char *reason;
} REASONS[] = {
    {ENOENT, true, "no such file or folder"},
    {ENOTDIR, true, "part of the path is not a folder"},
    {EISDIR, true, "it is a folder, not a file"},
    {EEXIST, true, "something else has that name"},
    {EACCES, true, "permission denied"},
    {EPERM, true, "permission denied"},
    {EROFS, true, "the file system is read-only"},
    {ENAMETOOLONG, true, "the name is too long"},
    {ELOOP, true, "its symbolic links form a loop"},
    {ENOSPC, false, "the disk is full (no space left on device)"},
    {EDQUOT, false, "the disk quota is used up"},
    {EFBIG, false, "the file would be larger than this system allows"},
    {ENOMEM, false, "out of memory"},
};

bool fw_file_explain(fw_error *error, int code, const char *action, const char *path)
{
    for (size_t i = 0; i < sizeof REASONS / sizeof *REASONS; i++) {
        if (REASONS[i].code == code) {
            fw_error_set(error, "%.700s: cannot %s: %s", path, action, REASONS[i].reason);
            return REASONS[i].bad_input;
        }
    }
    char reason[128];
    fw_error_set(error, "%.700s: cannot %s: %s", path, action,
                 strerror_r(code, reason, sizeof reason));
    return false;
}

/* Null if the variable is unset or empty. */
static const char *setting(const char *variable)
{
    const char *value = getenv(variable);
    return value != NULL && *value != '\0' ? value : NULL;
}

char *fw_path_join(const char *folder, const char *name)
{
    const char *home = setting("HOME");
    if (strncmp(name, "~/", 2) == 0 && home != NULL) {
        folder = home;
        name += 2;
    }
    if (name[0] == '/' || folder == NULL || folder[0] == '\0') {
        return strdup(name);
    }
    return fw_format_new("%s%s%s", folder, folder[strlen(folder) - 1] == '/' ? "" : "/", name);
}

const char *fw_path_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash != NULL ? slash + 1 : path;
}

char *fw_path_folder(const char *path)
{
    const size_t length = (size_t)(fw_path_name(path) - path);
    if (length == 0) {
        return strdup(".");
    }
    return strndup(path, length > 1 ? length - 1 : 1);
}

char *fw_path_absolute(const char *path)
{
    while (strncmp(path, "./", 2) == 0 && path[2] != '/') {
        path += 2;
    }
    char *here = getcwd(NULL, 0);
    char *absolute = fw_path_join(here, path);
    free(here);
    return absolute;
}

bool fw_file_exists(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0;
}

bool fw_file_is_folder(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

bool fw_file_is_regular(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

bool fw_file_same(const char *a, const char *b)
{
    struct stat first;
    struct stat second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

fw_status fw_file_head(const char *path, void *bytes, size_t size, size_t *count, fw_error *error)
{
    *count = 0;
    FILE *file = fopen(path, "rbe");
    if (file == NULL) {
        return fw_file_error(error, errno, "read", path);
    }
    *count = fread(bytes, 1, size, file);
    const fw_status status = ferror(file) ? fw_file_error(error, errno, "read", path) : FW_OK;
    (void)fclose(file);
    return status;
}

int fw_write_at(int descriptor, const void *bytes, size_t size, uint64_t offset)
{
    for (size_t done = 0; done < size;) {
        const ssize_t count =
            pwrite(descriptor, (const char *)bytes + done, size - done, (off_t)(offset + done));
        if (count == 0 || (count < 0 && errno != EINTR)) {
            return count == 0 ? EIO : errno;
        }
        done += count > 0 ? (size_t)count : 0;
    }
    return 0;
}

int fw_read_at(int descriptor, void *bytes, size_t size, uint64_t offset)
{
    for (size_t done = 0; done < size;) {
        const ssize_t count =
            pread(descriptor, (char *)bytes + done, size - done, (off_t)(offset + done));
        if (count == 0 || (count < 0 && errno != EINTR)) {
            return count == 0 ? EIO : errno;
        }
        done += count > 0 ? (size_t)count : 0;
    }
    return 0;
}

static int is_visible(const struct dirent *entry)
{
    return entry->d_name[0] != '.';
}

static int by_bytes(const struct dirent **a, const struct dirent **b)
{
    return strcmp((*a)->d_name, (*b)->d_name);
}

fw_status fw_folder_list(const char *folder, StringArray *paths, fw_error *error)
{
    struct dirent **entries = NULL;
    const int count = scandir(folder, &entries, is_visible, by_bytes);
    if (count < 0) {
        return fw_file_error(error, errno, "list", folder);
    }
    fw_status status = FW_OK;
    for (int i = 0; i < count; i++) {
        char *path = fw_path_join(folder, entries[i]->d_name);
        if (status == FW_OK) {
            status = path != NULL ? fw_strings_push(paths, path, error) : OUT_OF_MEMORY(error);
        }
        free(path);
        free(entries[i]);
    }
    free((void *)entries);
    return status;
}

fw_status fw_folder_make(const char *path, fw_error *error)
{
    char *partial = strdup(path);
    if (partial == NULL) {
        return OUT_OF_MEMORY(error);
    }
    fw_status status = FW_OK;
    for (size_t end = 0; status == FW_OK && path[end] != '\0';) {
        end += 1 + strcspn(path + end + 1, "/");
        partial[end] = '\0';
        const int code = mkdir(partial, 0777) == 0 ? 0 : errno;
        if (code != 0 && !fw_file_is_folder(partial)) {
            status = fw_file_error(error, code, "make the folder", partial);
        }
        partial[end] = path[end];
    }
    free(partial);
    return status;
}

static char *user_folder(const char *own, const char *shared, const char *under_home)
{
    const char *folder = setting(own);
    if (folder != NULL) {
        return fw_path_join(NULL, folder);
    }
    folder = setting(shared);
    if (folder != NULL && folder[0] == '/') { /* the XDG rules ignore a relative path */
        return fw_path_join(folder, "farwing");
    }
    folder = setting("HOME");
    return folder != NULL ? fw_path_join(folder, under_home) : NULL;
}

char *fw_folder_cache(void)
{
    return user_folder("FARWING_CACHE", "XDG_CACHE_HOME", ".cache/farwing");
}

char *fw_folder_data(void)
{
    return user_folder("FARWING_DATA", "XDG_DATA_HOME", ".local/share/farwing");
}
