/* Units of irradiance are written in too many ways to list: "W m-2 nm-1", "mW/m^2/nm", "Wm⁻²µm⁻¹".
 * Their letters alone tell them apart, so all else is dropped. */
#include <string.h>

#include "base/constants.h"
#include "base/word.h"
#include "spectrum/sun/readings.h"

enum {
    MOST_WORDS = 64,
    LONGEST_WORD = 16
};

static const AxisUnit axis_units[] = {
    {"cm-1", "cm wavenumber wavenumbers", 0.0},
    {"um", "um micron microns micrometer micrometers micrometre micrometres", 1e-4},
    {"nm", "nm nanometer nanometers nanometre nanometres", 1e-7},
    {"angstrom", "angstrom angstroms ang", 1e-8},
    {"m", "m", 100.0},
};

const AxisUnit *fw_axis_unit(size_t index)
{
    return index < COUNT_OF(axis_units) ? &axis_units[index] : NULL;
}

static const AxisUnit *axis_unit_named(const char *word)
{
    for (size_t i = 0; word[0] != '\0' && i < COUNT_OF(axis_units); i++) {
        if (fw_word_listed(word, axis_units[i].spellings)) {
            return &axis_units[i];
        }
    }
    return NULL;
}

typedef struct {
    size_t count;
    char word[MOST_WORDS + 3][LONGEST_WORD]; /* those past the count are empty */
} UnitWords;

/* Drops "per", and parts "Wm" as "W m". */
static void end_word(UnitWords *words)
{
    char *word = words->word[words->count];
    if (strcmp(word, "per") == 0) {
        memset(word, 0, LONGEST_WORD);
    } else if (word[0] != '\0' && fw_word_listed(word, "wm mwm uwm wcm mwcm uwcm")) {
        char *area = strchr(word, 'w') + 1;
        memcpy(words->word[++words->count], area, strlen(area));
        *area = '\0';
    }
    words->count += word[0] != '\0';
}

static void split_words(const char *text, UnitWords *words)
{
    for (; *text != '\0' && words->count + 1 < MOST_WORDS; text++) {
        const bool micro = fw_word_starts(text, "µ") || fw_word_starts(text, "μ");
        const char letter = (char)(micro ? 'u' : fw_lower(*text));
        char *word = words->word[words->count];
        if (letter < 'a' || letter > 'z') {
            end_word(words);
        } else if (strlen(word) + 1 < LONGEST_WORD) {
            word[strlen(word)] = letter;
        }
        text += micro;
    }
    end_word(words);
}

/* A power, and then an area and a spectral unit in either order. */
static bool is_irradiance(const UnitWords *words, size_t first, IrradianceUnits *units)
{
    const char *power = words->word[first];
    const bool swapped = !fw_word_listed(words->word[first + 1], "m cm");
    const char *area = words->word[first + 1 + swapped];
    const AxisUnit *per = axis_unit_named(words->word[first + 2 - swapped]);
    if (per == NULL || !fw_word_listed(power, "w watt watts mw uw") ||
        !fw_word_listed(area, "m cm")) {
        return false;
    }
    if (units->per == NULL) {
        const double prefix = power[0] == 'm' ? 1e-3 : 1e-6;
        units->per = per;
        units->watts = (power[0] == 'w' ? 1.0 : prefix) * (area[0] == 'c' ? 1e4 : 1.0);
    }
    return true;
}

void fw_irradiance_units_find(const char *text, IrradianceUnits *units)
{
    UnitWords words = {0};
    split_words(text, &words);
    for (size_t i = 0; i < words.count; i++) {
        const char *word = words.word[i];
        if (is_irradiance(&words, i, units)) {
            i += 2;
        } else if (fw_word_listed(word, "w mw uw photons photon ph erg ergs")) {
            return; /* the words that follow belong to some other unit */
        } else if (units->axis == NULL) {
            units->axis = axis_unit_named(word);
        }
    }
}
