/* Configurations and settings. The first line is a setting, if it starts with '='. Whatever is
 * accepted must be accepted again when written, and then be written the same. */
#include <stdlib.h>
#include <string.h>

#include "config/config.h"
#include "fuzz/fuzz.h"

static char *resolve(const ConfigSource *source)
{
    Config *config = NULL;
    char *text = NULL;
    fw_error error;
    if (fw_config_read(source, &config, &error) == FW_OK &&
        fw_config_write(config, true, &text, &error) != FW_OK) {
        abort();
    }
    fw_config_destroy(config);
    return text;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = strndup((const char *)data, size);
    if (text == NULL) {
        return 0;
    }
    const Setting setting = {text + 1, NULL};
    ConfigSource source = {.text = text, .settings = &setting};
    char *end = text[0] == '=' ? strchr(text, '\n') : NULL;
    if (end != NULL) {
        *end = '\0';
        source.text = end + 1;
        source.setting_count = 1;
    }
    char *first = resolve(&source);
    if (first != NULL) {
        char *second = resolve(&(ConfigSource){.text = first});
        if (second == NULL || strcmp(first, second) != 0) {
            abort();
        }
        free(second);
    }
    free(first);
    free(text);
    return 0;
}
