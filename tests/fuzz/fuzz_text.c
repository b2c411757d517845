/* The text reader with its packings and encodings, and the readers of numbers, units and gases. */
#include <stdlib.h>
#include <string.h>

#include "base/gas.h"
#include "base/number.h"
#include "base/units.h"
#include "fuzz/fuzz.h"
#include "io/encoding.h"
#include "io/text.h"

enum {
    LINES_READ = 200
};

static void read_values(const char *text)
{
    fw_error error;
    double value = 0.0;
    if (fw_number_parse(text, &value) && strpbrk(text, "dD\xE2") == NULL &&
        value != strtod(text, NULL)) {
        abort();
    }
    long long integer = 0;
    const Gas *gas = NULL;
    SpectralUnit unit = SPECTRAL_WAVENUMBER;
    (void)fw_number_parse_integer(text, &integer);
    (void)fw_quantity_parse(QUANTITY_TEMPERATURE, text, &value, &error);
    (void)fw_spectral_unit_find(text, &unit, &error);
    (void)fw_gas_require(text, &gas, &error);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fw_error error;
    TextReader *reader = NULL;
    fw_status status = fw_text_open_memory("input", data, size, &reader, &error);
    for (int i = 0; i < LINES_READ && status == FW_OK; i++) {
        TextLine line;
        status = fw_text_next(reader, &line, &error);
        if (line.text == NULL) {
            break;
        }
        if (strlen(line.text) != line.length || strpbrk(line.text, "\r\n") != NULL ||
            !fw_encoding_is_utf8(line.text, line.length)) {
            abort();
        }
        if (i == 0) {
            read_values(line.text);
        }
    }
    fw_text_close(reader);
    return 0;
}
