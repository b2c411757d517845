/* An instrument function from a table, and a short spectrum through it. */
#include <stdlib.h>

#include "fuzz/fuzz.h"
#include "spectrum/response.h"

enum {
    POINTS = 40
};

static void smooth(const SpectralResponse *response)
{
    double wavenumber[POINTS];
    Block spectra = {0};
    if (fw_block_shape(&spectra, 1, POINTS, false, NULL) != FW_OK) {
        return;
    }
    for (size_t i = 0; i < POINTS; i++) {
        wavenumber[i] = 998.0 + 0.2 * (double)i;
        fw_block_set(&spectra, 0, i, 1.0);
    }
    const ResponseChunk chunk = {wavenumber, POINTS, wavenumber[0], wavenumber[POINTS - 1] + 0.2,
                                 NULL};
    double *sums = calloc(2 * fw_response_span(response, &chunk).count + 1, sizeof *sums);
    if (sums != NULL) {
        (void)fw_response_add(response, ISA_PORTABLE, &chunk, &spectra, sums, NULL);
    }
    free(sums);
    fw_block_free(&spectra);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const FuzzPath path = fuzz_file("instrument.csv", data, size);
    const InstrumentOptions options = {.file = path.text, .step = 0.5};
    const ResponseRange range = {SPECTRAL_WAVENUMBER, 1000.0, 1004.0};
    SpectralResponse *response = NULL;
    fw_error error;
    if (fw_response_for_instrument(&options, range, &response, &error) == FW_OK) {
        smooth(response);
    }
    fw_response_destroy(response);
    return 0;
}
