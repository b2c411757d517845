/* What a variable holds: by the user's word, else by its CF standard name, else by its name. */
#include <string.h>

#include "base/constants.h"
#include "base/number.h"
#include "base/word.h"
#include "profiles/gridded/discovery.h"

static const struct {
    const char *name;
    ProfileQuantity holds;
} standard_names[] = {{"altitude", HOLDS_ALTITUDE},
                      {"height_above_mean_sea_level", HOLDS_ALTITUDE},
                      {"geopotential_height", HOLDS_GEOPOTENTIAL_HEIGHT},
                      {"geopotential", HOLDS_GEOPOTENTIAL_HEIGHT},
                      {"height", HOLDS_HEIGHT_ABOVE_GROUND},
                      {"air_pressure", HOLDS_PRESSURE},
                      {"air_temperature", HOLDS_TEMPERATURE},
                      {"specific_humidity", HOLDS_SPECIFIC_HUMIDITY},
                      {"dew_point_temperature", HOLDS_DEW_POINT},
                      {"humidity_mixing_ratio", HOLDS_MIXING_RATIO},
                      {"relative_humidity", HOLDS_RELATIVE_HUMIDITY}};

/* Standard names with a gas between two parts. */
static const struct {
    const char *before;
    const char *after;
    bool by_mass;
    bool dry;
} gas_names[] = {{"mole_fraction_of_", "_in_air", false, false},
                 {"mole_fraction_of_", "_in_dry_air", false, true},
                 {"dry_atmosphere_mole_fraction_of_", "", false, true},
                 {"mass_fraction_of_", "_in_air", true, false},
                 {"mass_concentration_of_", "_in_air", false, false},
                 {"number_concentration_of_", "_molecules_in_air", false, false},
                 {"", "_partial_pressure_in_air", false, false},
                 {"", "_mole_fraction", false, false}};

/* Says in the unit what a bare number such as "1" or "1e-6" leaves open. */
static void make_by_mass(Heading *heading)
{
    double scale;
    if (fw_heading_is_ratio(heading->unit, &scale)) {
        fw_format(heading->unit, sizeof heading->unit, "%.17g kg/kg", scale);
    }
}

static bool find_standard_gas(const char *name, Heading *heading)
{
    for (size_t n = 0; n < COUNT_OF(gas_names); n++) {
        const size_t before = strlen(gas_names[n].before);
        const size_t around = before + strlen(gas_names[n].after);
        if (strlen(name) <= around || !fw_word_starts(name, gas_names[n].before) ||
            !fw_word_ends(name, gas_names[n].after)) {
            continue;
        }
        char middle[LONGEST_HEADING];
        fw_format(middle, sizeof middle, "%.*s", (int)(strlen(name) - around), name + before);
        const char *prefix = "molecular_";
        const Gas *gas =
            fw_gas_find(middle + (fw_word_starts(middle, prefix) ? strlen(prefix) : 0));
        if (gas == NULL) {
            continue;
        }
        const bool water = gas_names[n].by_mass && strcmp(gas->name, "H2O") == 0;
        fw_heading_assign(heading, water ? HOLDS_SPECIFIC_HUMIDITY : HOLDS_GAS, gas->name);
        heading->dry = heading->dry || gas_names[n].dry;
        if (gas_names[n].by_mass) {
            make_by_mass(heading);
        }
        return true;
    }
    return false;
}

static bool find_standard(const char *name, Heading *heading)
{
    for (size_t n = 0; n < COUNT_OF(standard_names); n++) {
        if (strcmp(name, standard_names[n].name) == 0) {
            fw_heading_assign(heading, standard_names[n].holds, "");
            if (heading->holds == HOLDS_MIXING_RATIO) {
                make_by_mass(heading);
            }
            return true;
        }
    }
    return find_standard_gas(name, heading);
}

/* A short name such as "t" or "temp" may stand for something else, and its standard name says so.
 */
static bool is_something_else(const DatasetVariable *variable)
{
    static const char *const words[] = {"potential_temperature",
                                        "virtual",
                                        "sea_",
                                        "soil",
                                        "brightness",
                                        "wind",
                                        "time",
                                        "surface_",
                                        "error"};
    for (size_t n = 0; n < COUNT_OF(words); n++) {
        if (strstr(variable->standard_name, words[n]) != NULL) {
            return true;
        }
    }
    return false;
}

/* Radiation codes say in a name where the variable lies, which its dimensions say too. RFMIP's
 * "_GM" marks a global mean. */
static Heading read_name(const char *name, const char *unit)
{
    static const char *const endings[] = {"_hl", "_fl", "_level", "_layer", "_lev", "_lay", "_GM"};
    const char *start = "layer_";
    Heading heading =
        fw_heading_read(name + (fw_word_starts(name, start) ? strlen(start) : 0), unit);
    for (size_t n = 0; heading.holds == HOLDS_NOTHING && n < COUNT_OF(endings); n++) {
        if (!fw_word_ends(name, endings[n])) {
            continue;
        }
        char bare[LONGEST_HEADING];
        fw_format(bare, sizeof bare, "%.*s", (int)(strlen(name) - strlen(endings[n])), name);
        heading = fw_heading_read(bare, unit);

        /* In these two forms any name is a gas, for which the user may have cross-sections. Those
         * called "eq" stand for groups of gases that are also listed one by one. */
        const char *fraction = "_mole_fraction";
        const bool fractions = fw_word_ends(bare, fraction);
        bare[strlen(bare) - (fractions ? strlen(fraction) : 0)] = '\0';
        if (heading.holds == HOLDS_NOTHING && strlen(bare) < GAS_NAME_SIZE &&
            (fractions || (fw_word_ends(name, "_GM") && !fw_word_ends(bare, "eq")))) {
            fw_heading_assign(&heading, HOLDS_GAS, bare);
        }
    }
    return heading;
}

static bool unit_fits(const Heading *heading, ProfileQuantity holds)
{
    Heading tried = *heading;
    fw_heading_assign(&tried, holds, "");
    return fw_heading_unit(&tried, &(Unit){0}, &(AmountForm){0});
}

static Meaning find_meaning(const DatasetVariable *variable)
{
    Meaning meaning = {read_name(variable->name, variable->units), BY_STANDARD_NAME};
    Heading *heading = &meaning.heading;
    if (variable->formula_terms[0] != '\0' || is_something_else(variable)) {
        heading->holds = HOLDS_NOTHING;
    } else if (find_standard(variable->standard_name, heading)) {
        return meaning;
    } else if (heading->holds == HOLDS_NOTHING) {
        const bool coordinate =
            variable->rank == 1 && fw_dataset_place(variable, variable->name) == 0;
        /* These short names of models count only with a unit that suits them. */
        char key[LONGEST_HEADING];
        fw_heading_squeeze(heading->name, key);
        if (fw_word_listed(key, "air tlev tlay tk") && unit_fits(heading, HOLDS_TEMPERATURE)) {
            heading->holds = HOLDS_TEMPERATURE;
        } else if ((coordinate || fw_word_listed(key, "pl pmid pfull play")) &&
                   unit_fits(heading, HOLDS_PRESSURE)) {
            heading->holds = HOLDS_PRESSURE;
        } else if (strcmp(variable->name, "r") == 0 && strcmp(heading->unit, "%") == 0) {
            fw_heading_assign(heading, HOLDS_RELATIVE_HUMIDITY, "");
        }
    }
    meaning.evidence = heading->holds != HOLDS_NOTHING ? BY_NAME : 0;
    return meaning;
}

Meaning fw_variable_meaning(const DatasetVariable *variable, const char *gas, const Naming *naming,
                            bool si)
{
    Meaning meaning = find_meaning(variable);
    Heading *heading = &meaning.heading;
    if (gas != NULL) {
        fw_heading_assign(heading, HOLDS_GAS, gas);
        meaning.evidence = BY_NAME;
    } else if (fw_naming_assign(naming, variable->name, heading)) {
        meaning.evidence = heading->holds != HOLDS_NOTHING ? BY_USER : 0;
    }
    const char *configured = fw_naming_unit(naming, variable->name, heading);
    if (configured != NULL && !fw_heading_unit(heading, &(Unit){0}, &(AmountForm){0})) {
        fw_heading_set_unit(heading, configured);
    }
    if (si && heading->unit[0] == '\0') {
        fw_heading_set_unit(heading, heading->holds == HOLDS_PRESSURE      ? "Pa"
                                     : heading->holds == HOLDS_TEMPERATURE ? "K"
                                                                           : "1");
    }
    if (fw_word_ends(variable->name, "mmr") || fw_word_starts(variable->name, "mmr")) {
        make_by_mass(heading);
        if (si && heading->holds == HOLDS_GAS && strcmp(heading->gas, "H2O") == 0) {
            heading->holds = HOLDS_SPECIFIC_HUMIDITY; /* ecRad's other name for q */
        }
    }
    fw_heading_follow_unit(heading);
    return meaning;
}
