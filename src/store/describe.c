/* What `farwing info` says of a result or a shard. */
#include <stdlib.h>
#include <string.h>

#include "base/constants.h"
#include "store/netcdf_read.h"
#include "store/shard.h"
#include "store/store.h"

/* A file from a later release counts, so that describing it can say what is wrong. */
bool fw_result_recognises(const char *path)
{
    return fw_stored_recognises(path);
}

static void add_lines(TextBuffer *text, const char *heading, const char *lines)
{
    if (*lines != '\0') {
        fw_buffer_add(text, "%s:\n", heading);
    }
    while (*lines != '\0') {
        const size_t length = strcspn(lines, "\n");
        fw_buffer_add(text, "  %.*s\n", (int)length, lines);
        lines += length + (lines[length] == '\n');
    }
}

static void describe(const StoredFile *file, TextBuffer *text)
{
    const Attributes *attributes = &file->attributes;
    Part part;
    if (fw_stored_is_shard(file) && fw_shard_read_part(attributes, &part)) {
        fw_buffer_add(text, "shard %zu/%zu", part.index, part.count);
    } else {
        fw_buffer_add(text, "a result");
    }
    fw_buffer_add(text, " of farwing %s, format version %g\n%s",
                  fw_attributes_text(attributes, "farwing_version"),
                  fw_attributes_number(attributes, "format_version", 0),
                  fw_attributes_text(attributes, "summary"));
    if (!fw_stored_is_shard(file)) {
        fw_buffer_add(text, "variables:\n");
        fw_stored_list_variables(file, text);
    }
    static const char *const shown[] = {"demonstration", "configuration", "input_checksums",
                                        "warnings"};
    for (size_t i = 0; i < COUNT_OF(shown); i++) {
        add_lines(text, shown[i], fw_attributes_text(attributes, shown[i]));
    }
}

fw_status fw_result_describe(const char *path, char **text, fw_error *error)
{
    StoredFile file;
    TRY(fw_stored_open(path, &file, error));
    TextBuffer buffer = {0};
    describe(&file, &buffer);
    fw_stored_close(&file);
    if (buffer.failed) {
        free(buffer.text);
        return OUT_OF_MEMORY(error);
    }
    *text = buffer.text;
    return FW_OK;
}
