#include "fuzz/fuzz.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static char folder[2048];

static void remove_folder(void)
{
    DIR *entries = opendir(folder);
    if (entries == NULL) {
        return;
    }
    for (const struct dirent *entry; (entry = readdir(entries)) != NULL;) {
        (void)unlinkat(dirfd(entries), entry->d_name, 0);
    }
    (void)closedir(entries);
    (void)rmdir(folder);
}

static void make_folder(void)
{
    const char *parent = getenv("TMPDIR");
    (void)snprintf(folder, sizeof folder, "%s/farwing-fuzz-XXXXXX",
                   parent != NULL ? parent : "/tmp");
    if (mkdtemp(folder) == NULL || atexit(remove_folder) != 0) {
        perror(folder);
        abort();
    }
}

FuzzPath fuzz_file(const char *name, const void *data, size_t size)
{
    if (folder[0] == '\0') {
        make_folder();
    }
    FuzzPath path;
    (void)snprintf(path.text, sizeof path.text, "%s/%s", folder, name);
    (void)unlink(path.text); /* rewriting a file in place makes ext4 flush it */
    FILE *file = fopen(path.text, "wb");
    if (file == NULL || (size > 0 && fwrite(data, 1, size, file) != size) || fclose(file) != 0) {
        perror(path.text);
        abort();
    }
    return path;
}
