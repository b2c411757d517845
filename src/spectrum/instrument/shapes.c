#include <math.h>
#include <stdlib.h>

#include "base/constants.h"
#include "base/word.h"
#include "spectrum/instrument/function.h"

/* The keys that set a shape's size. It takes exactly one of its own, if it has any. */
enum {
    KEY_WIDTH = 1,
    KEY_PATH_DIFFERENCE = 2,
    KEY_FILE = 4
};

typedef struct {
    const char *name;
    unsigned keys;
    bool apodised; /* whether it takes an apodisation */
    const char *needs;
    ResponseMaker *make;
} InstrumentShape;

static const InstrumentShape shapes[] = {
    {"gaussian", KEY_WIDTH, false, "`width`", fw_response_gaussian},
    {"boxcar", KEY_WIDTH, false, "`width`", fw_response_boxcar},
    {"triangle", KEY_WIDTH, false, "`width`", fw_response_triangle},
    {"sinc", KEY_WIDTH | KEY_PATH_DIFFERENCE, true, "`max_path_difference` in cm, or else `width`",
     fw_response_sinc},
    {"file", KEY_FILE, false, "`file`", fw_response_file},
    {"iasi", 0, false, NULL, fw_response_iasi},
    {"cris", 0, true, NULL, fw_response_cris},
    {"aeri", 0, true, NULL, fw_response_aeri},
};

static fw_status find_shape(const char *name, const InstrumentShape **shape, fw_error *error)
{
    char known[128] = "";
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        if (name != NULL && fw_word_equal(name, shapes[i].name)) {
            *shape = &shapes[i];
            return FW_OK;
        }
        fw_word_list_add(known, sizeof known, shapes[i].name);
    }
    return name == NULL
               ? BAD_INPUT(error, "instrument.shape is missing; choose from %s", known)
               : BAD_INPUT(error, "unknown instrument.shape \"%s\"; choose from %s", name, known);
}

static fw_status check_size(const char *key, double value, fw_error *error)
{
    return value >= 0.0 && isfinite(value)
               ? FW_OK
               : BAD_INPUT(error, "instrument.%s is %g; it must be above zero", key, value);
}

static fw_status check_keys(const InstrumentShape *shape, const InstrumentOptions *options,
                            fw_error *error)
{
    const unsigned given = (options->width > 0.0 ? KEY_WIDTH : 0U) |
                           (options->max_path_difference > 0.0 ? KEY_PATH_DIFFERENCE : 0U) |
                           (options->file != NULL ? KEY_FILE : 0U);
    if (shape->keys == 0 && given != 0) {
        return BAD_INPUT(error, "the instrument %s has its own size; for another, use shape: sinc",
                         shape->name);
    }
    if (shape->keys != 0 && ((given & shape->keys) == 0 || (given & (given - 1)) != 0)) {
        return BAD_INPUT(error,
                         "the instrument of shape %s needs %s, and no other key for its size",
                         shape->name, shape->needs);
    }
    if (options->apodisation != NULL && !shape->apodised) {
        return BAD_INPUT(error, "instrument.apodisation is for sinc, cris and aeri, and not for %s",
                         shape->name);
    }
    return FW_OK;
}

fw_status fw_instrument_function_create(const InstrumentOptions *options, SpectralUnit unit,
                                        InstrumentFunction *function, fw_error *error)
{
    *function =
        (InstrumentFunction){.unit = unit, .width = options->width, .step = 0.5 * options->width};
    const InstrumentShape *shape = NULL;
    const char *implied = options->file != NULL ? "file" : (options->apodisation ? "sinc" : NULL);
    TRY(find_shape(options->shape != NULL ? options->shape : implied, &shape, error));
    TRY(check_size("width", options->width, error));
    TRY(check_size("step", options->step, error));
    TRY(check_size("max_path_difference", options->max_path_difference, error));
    TRY(check_keys(shape, options, error));
    return shape->make(options, function, error);
}

void fw_instrument_function_free(InstrumentFunction *function)
{
    free(function->offset.values);
    free(function->value.values);
    *function = (InstrumentFunction){0};
}

fw_status fw_instrument_function_add_knot(InstrumentFunction *function, double offset, double value,
                                          fw_error *error)
{
    TRY(fw_doubles_push(&function->offset, offset, error));
    function->low = function->offset.values[0];
    function->high = offset;
    function->negative = function->negative || value < 0.0;
    return fw_doubles_push(&function->value, value, error);
}
