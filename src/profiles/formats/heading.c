#include "profiles/formats/heading.h"

#include <string.h>

#include "base/constants.h"
#include "base/number.h"
#include "base/word.h"

/* In lower case, with only letters and digits. */
static const struct {
    ProfileQuantity holds;
    const char *names;
} fields[] = {
    {HOLDS_ALTITUDE, "altitude alt z h vertcoord height hgt hght elevation geometricheight "
                     "geometricaltitude heightasl altitudeasl heightmsl altitudemsl"},
    {HOLDS_GEOPOTENTIAL_HEIGHT, "geopotentialheight geopotentialaltitude geopotential gph zg"},
    {HOLDS_HEIGHT_ABOVE_GROUND, "agl"},
    {HOLDS_PRESSURE, "pressure p pre pres press prs plev airpressure pressurelevel"},
    {HOLDS_TEMPERATURE, "temperature t ta tem temp tair tdry airtemperature airtemp"},
    {HOLDS_SPECIFIC_HUMIDITY, "specifichumidity q qv hus sphum shum"},
    {HOLDS_DEW_POINT, "dewpoint dewpointtemperature dewpointtemp dewpt dwpt td tdew dp"},
    {HOLDS_MIXING_RATIO, "mixingratio mixr wvmr humiditymixingratio absolutehumidity "
                         "vapourpressure vaporpressure vapourdensity vapordensity"},
    {HOLDS_RELATIVE_HUMIDITY, "relativehumidity rh relh relhum relhumidity hur rhum humidity"},
};

/* Words beside a gas's name that change nothing, since the unit says what the amount is. */
static const char *const gas_words[] = {"volumemixingratio",
                                        "massmixingratio",
                                        "mixingratio",
                                        "molefraction",
                                        "concentration",
                                        "numberdensity",
                                        "partialpressure",
                                        "pressure",
                                        "density",
                                        "amount",
                                        "conc",
                                        "vmr",
                                        "mmr",
                                        "x"};

static void copy_text(char *to, size_t size, const char *from, size_t length)
{
    char copy[LONGEST_HEADING];
    fw_format(copy, sizeof copy, "%.*s", (int)length, from);
    fw_format(to, size, "%s", fw_word_trim(copy));
}

/* Bytes beyond ASCII stay, for subscripts as in "CO₂". */
void fw_heading_squeeze(const char *name, char key[LONGEST_HEADING])
{
    size_t length = 0;
    for (; *name != '\0'; name++) {
        if (strchr(" \t_-.,/", *name) == NULL) {
            key[length++] = fw_lower(*name);
        }
    }
    key[length] = '\0';
}

static const Gas *find_gas(char *key)
{
    const Gas *gas = fw_gas_find(key);
    for (size_t n = 0; gas == NULL && n < COUNT_OF(gas_words); n++) {
        const size_t length = strlen(gas_words[n]);
        if (fw_word_starts(key, gas_words[n])) {
            gas = fw_gas_find(key + length);
        } else if (fw_word_ends(key, gas_words[n])) {
            key[strlen(key) - length] = '\0';
            return fw_gas_find(key);
        }
    }
    return gas;
}

void fw_heading_assign(Heading *heading, ProfileQuantity holds, const char *gas)
{
    char name[GAS_NAME_SIZE];
    fw_format(name, sizeof name, "%s",
              holds == HOLDS_GAS  ? fw_gas_canonical(gas)
              : holds > HOLDS_GAS ? "H2O"
                                  : "");
    heading->holds = holds;
    memcpy(heading->gas, name, sizeof name);
}

/* Sets what it holds from the name. THREDDS ends names in the kind of their levels. */
static void identify(Heading *heading)
{
    char key[LONGEST_HEADING];
    fw_heading_squeeze(heading->name, key);
    key[strlen(key) - (fw_word_ends(key, "isobaric") ? strlen("isobaric") : 0)] = '\0';
    heading->holds = HOLDS_NOTHING;
    for (size_t n = 0; n < COUNT_OF(fields); n++) {
        if (fw_word_listed(key, fields[n].names)) {
            fw_heading_assign(heading, fields[n].holds, "");
            return;
        }
    }
    const Gas *gas = key[0] != '\0' ? find_gas(key) : NULL;
    if (gas != NULL) {
        fw_heading_assign(heading, HOLDS_GAS, gas->name);
    }
}

/* Removes one of these closing words from the text, and says whether there was one. */
static bool cut_ending(char *text, const char *const *endings)
{
    for (; *endings != NULL; endings++) {
        if (!fw_word_ends(text, *endings)) {
            continue;
        }
        size_t length = strlen(text) - strlen(*endings);
        if (length > 0 && strchr(" _,-", text[length - 1]) == NULL) {
            return false;
        }
        while (length > 0 && strchr(" _,-", text[length - 1]) != NULL) {
            length--;
        }
        text[length] = '\0';
        return true;
    }
    return false;
}

static bool cut_dry(char *text)
{
    static const char *const endings[] = {"per dry air", "dry air", "dry_air", "dry", NULL};
    return cut_ending(text, endings);
}

static void cut_datum(char *text)
{
    static const char *const endings[] = {"agl",
                                          "a.g.l.",
                                          "above ground level",
                                          "above ground",
                                          "above_ground",
                                          "above the ground",
                                          "above surface",
                                          "above_surface",
                                          "above the surface",
                                          "asl",
                                          "a.s.l.",
                                          "amsl",
                                          "above msl",
                                          "msl",
                                          "above mean sea level",
                                          "above sea level",
                                          NULL};
    cut_ending(text, endings);
}

/* Anywhere in a heading or its unit: "z_agl", "height [m] AGL", "Height above ground". */
static bool says_above_ground(const char *text)
{
    char key[LONGEST_HEADING];
    fw_format(key, sizeof key, "%s", text);
    fw_heading_squeeze(key, key);
    return strstr(key, "agl") != NULL || strstr(key, "aboveground") != NULL ||
           strstr(key, "abovesurface") != NULL || strstr(key, "abovetheground") != NULL ||
           strstr(key, "abovethesurface") != NULL;
}

void fw_heading_set_unit(Heading *heading, const char *text)
{
    size_t length = strlen(text);
    if (length >= 2 && strchr("[(", text[0]) != NULL && strchr("])", text[length - 1]) != NULL) {
        text++;
        length -= 2;
    }
    const size_t opening = strlen("unit=\""); /* as THREDDS writes it */
    if (length > opening && fw_word_starts(text, "unit=\"") && text[length - 1] == '"') {
        text += opening;
        length -= opening + 1;
    }
    char unit[LONGEST_HEADING];
    copy_text(unit, sizeof unit, text, length);
    heading->dry = cut_dry(unit) || heading->dry;
    cut_datum(unit);
    if (unit[0] != '\0') {
        memcpy(heading->unit, unit, strlen(unit) + 1);
    }
}

/* In "CO2(2)" the bracket numbers an isotopologue. In "CO2(1)" alone it is the unit. */
static size_t name_length(const char *text)
{
    const size_t length = strcspn(text, "[(");
    if (length == 0 || text[length] != '(' || fw_is_blank(text[length - 1])) {
        return length;
    }
    const size_t digits = strspn(text + length + 1, "0123456789");
    if (digits == 0 || text[length + 1 + digits] != ')' || strcmp(text + length, "(1)") == 0) {
        return length;
    }
    const size_t numbered = length + digits + 2;
    return numbered + strcspn(text + numbered, "[(");
}

Heading fw_heading_split(const char *text)
{
    Heading heading = {0};
    if (strlen(text) >= LONGEST_HEADING) {
        return heading;
    }
    const char *end = text + name_length(text);
    copy_text(heading.name, sizeof heading.name, text, (size_t)(end - text));
    /* The last bracket holds the unit, unless it only says "dry". */
    for (const char *open = strpbrk(end, "[("); open != NULL; open = strpbrk(open + 1, "[(")) {
        char inside[LONGEST_HEADING];
        copy_text(inside, sizeof inside, open + 1, strcspn(open + 1, "])"));
        fw_heading_set_unit(&heading, inside);
    }
    return heading;
}

const char *fw_heading_suffix(const char *text)
{
    const char *mark = strrchr(text, strchr(text, '_') != NULL ? '_' : ' ');
    return mark != NULL ? mark + 1 : "";
}

/* Tries each way to cut a heading such as "H2O_g_kg" or "p in hPa" into a name and a unit. */
static void cut_unit(Heading *heading)
{
    for (size_t cut = strlen(heading->name); cut-- > 1;) {
        if (strchr(" _/,.-", heading->name[cut]) == NULL) {
            continue;
        }
        Heading tried = {.dry = heading->dry};
        const char *unit = heading->name + cut + 1;
        unit += strspn(unit, " ");
        unit += fw_word_starts(unit, "in ") || fw_word_starts(unit, "in_") ? 3 : 0;
        fw_heading_set_unit(&tried, unit);
        copy_text(tried.name, sizeof tried.name, heading->name, cut);
        cut_datum(tried.name);
        identify(&tried);
        Unit factor;
        AmountForm form;
        if (tried.holds != HOLDS_NOTHING && fw_heading_unit(&tried, &factor, &form)) {
            *heading = tried;
            return;
        }
    }
}

Heading fw_heading_read(const char *text, const char *unit)
{
    Heading heading = fw_heading_split(text);
    identify(&heading);
    if (heading.holds == HOLDS_NOTHING && cut_dry(heading.name)) {
        heading.dry = true;
        identify(&heading);
    }
    if (heading.holds == HOLDS_NOTHING) {
        cut_datum(heading.name);
        identify(&heading);
    }
    heading.dry = heading.dry || fw_word_ends(text, " dry") || fw_word_ends(text, "_dry");
    const bool names_unit =
        fw_word_ends(heading.name, "vmr") || fw_word_starts(heading.name, "vmr") ||
        fw_word_ends(heading.name, "mmr") || fw_word_ends(heading.name, "mole fraction");
    if (heading.unit[0] == '\0') {
        fw_heading_set_unit(&heading, unit);
    }
    const bool from_brackets = text[name_length(text)] != '\0' && heading.unit[0] != '\0';
    if (heading.holds == HOLDS_NOTHING && !from_brackets) {
        cut_unit(&heading);
    }
    if (heading.holds == HOLDS_GAS && heading.unit[0] == '\0' && names_unit) {
        fw_heading_set_unit(&heading, fw_word_ends(heading.name, "mmr") ? "kg/kg" : "1");
    }
    if (heading.holds == HOLDS_ALTITUDE && (says_above_ground(text) || says_above_ground(unit))) {
        heading.holds = HOLDS_HEIGHT_ABOVE_GROUND;
    }
    fw_heading_follow_unit(&heading);

    /* "No." numbers the rows, "t [s]" is a time, and "AR [m/s]" is a balloon's rate of ascent. */
    const bool row_number = heading.unit[0] == '\0' && strcmp(heading.gas, "NO") == 0 &&
                            strcmp(heading.name, "NO") != 0;
    const bool time = fw_word_equal(heading.name, "t") &&
                      (strcmp(heading.unit, "s") == 0 || strcmp(heading.unit, "min") == 0);
    const bool noble = (strcmp(heading.gas, "Ar") == 0 || strcmp(heading.gas, "He") == 0) &&
                       strcmp(heading.gas, heading.name) != 0 &&
                       !fw_heading_unit(&heading, &(Unit){0}, &(AmountForm){0});
    if (row_number || time || noble) {
        heading.holds = HOLDS_NOTHING;
    }
    return heading;
}

static bool has_unit(Quantity quantity, const char *name, Unit *unit)
{
    return fw_unit_find(quantity, name, unit, NULL) == FW_OK;
}

static bool is_geopotential_unit(const char *name)
{
    char key[LONGEST_HEADING];
    fw_heading_squeeze(name, key);
    return fw_word_listed(key, "m2s2 m^2s^2 m**2s**2 m+2s2 m²s² jkg jkg1");
}

void fw_heading_follow_unit(Heading *heading)
{
    if (heading->holds != HOLDS_ALTITUDE) {
        return;
    }
    if (fw_word_equal(heading->unit, "gpm") || is_geopotential_unit(heading->unit)) {
        heading->holds = HOLDS_GEOPOTENTIAL_HEIGHT;
    } else if (has_unit(QUANTITY_PRESSURE, heading->unit, &(Unit){0})) {
        heading->holds = HOLDS_PRESSURE;
    }
}

bool fw_heading_is_ratio(const char *unit, double *scale)
{
    *scale = 1.0;
    return fw_word_listed(unit, "- dimensionless unitless parts") ||
           (fw_number_parse(unit, scale) && *scale > 0.0);
}

/* Headings write "g/kg" as "g_kg", "gkg" or "g_per_kg" too, and a plain ratio as "-". */
static bool mass_unit(const char *name, Unit *unit, bool *per_volume)
{
    static const struct {
        const char *spellings;
        double scale;
        bool per_volume;
    } units[] = {{"gkg gperkg", 1e-3, false},
                 {"kgkg kgperkg", 1.0, false},
                 {"gm3 gm^3 gm³", 1e-3, true},
                 {"kgm3 kgm^3 kgm**3 kgm³", 1.0, true},
                 {"ugm3 µgm3 µgm³ μgm3 μgm³", 1e-9, true}};
    char key[LONGEST_HEADING];
    fw_heading_squeeze(name, key);
    for (size_t n = 0; n < COUNT_OF(units); n++) {
        if (fw_word_listed(key, units[n].spellings)) {
            *unit = (Unit){units[n].scale, 0.0};
            *per_volume = units[n].per_volume;
            return true;
        }
    }
    *per_volume = false;
    return has_unit(QUANTITY_MASS_RATIO, name, unit);
}

static bool amount_unit(const Heading *heading, Unit *unit, AmountForm *form)
{
    const bool plain = strcmp(heading->unit, "1") == 0;
    bool per_volume;
    *unit = (Unit){1.0, 0.0};
    if (heading->holds == HOLDS_RELATIVE_HUMIDITY) {
        *form = FORM_RELATIVE_HUMIDITY;
        const bool percent = fw_word_equal(heading->unit, "pct");
        return plain || (has_unit(QUANTITY_AMOUNT, percent ? "%" : heading->unit, unit) &&
                         unit->scale >= 0.01);
    }
    if (heading->holds == HOLDS_SPECIFIC_HUMIDITY) {
        *form = FORM_MASS_FRACTION;
        return plain || (mass_unit(heading->unit, unit, &per_volume) && !per_volume);
    }
    if (mass_unit(heading->unit, unit, &per_volume)) {
        const bool per_dry_air = heading->dry || strcmp(heading->gas, "H2O") == 0;
        *form = per_volume ? FORM_MASS_DENSITY : per_dry_air ? FORM_MASS_RATIO : FORM_MASS_FRACTION;
        return true;
    }
    if (plain || has_unit(QUANTITY_AMOUNT, heading->unit, unit)) {
        *form = heading->dry ? FORM_DRY_FRACTION : FORM_FRACTION;
        return !plain || heading->holds == HOLDS_GAS; /* a bare mixing ratio may be by mass */
    }
    if (has_unit(QUANTITY_NUMBER_DENSITY, heading->unit, unit)) {
        *form = FORM_NUMBER_DENSITY;
        return true;
    }
    *form = FORM_PARTIAL_PRESSURE;
    if (fw_word_equal(heading->unit, "mPa")) {
        unit->scale = 1e-3; /* as ozone sondes report */
        return true;
    }
    return has_unit(QUANTITY_PRESSURE, heading->unit, unit);
}

static bool plain_unit(const Heading *heading, Unit *unit, AmountForm *form)
{
    *form = FORM_DEW_POINT;
    switch (heading->holds) {
    case HOLDS_NOTHING:
        return false;
    case HOLDS_ALTITUDE:
    case HOLDS_GEOPOTENTIAL_HEIGHT:
    case HOLDS_HEIGHT_ABOVE_GROUND:
        *unit = (Unit){1.0 / STANDARD_GRAVITY, 0.0};
        return (heading->holds == HOLDS_GEOPOTENTIAL_HEIGHT &&
                is_geopotential_unit(heading->unit)) ||
               has_unit(QUANTITY_LENGTH, heading->unit, unit);
    case HOLDS_PRESSURE:
        return has_unit(QUANTITY_PRESSURE, heading->unit, unit);
    case HOLDS_TEMPERATURE:
    case HOLDS_DEW_POINT:
        return has_unit(QUANTITY_TEMPERATURE, heading->unit, unit);
    default:
        return amount_unit(heading, unit, form);
    }
}

/* As in UDUNITS, a unit may start with a factor: "1e-6", "1e-9 mol mol-1", "100 Pa". */
bool fw_heading_unit(const Heading *heading, Unit *unit, AmountForm *form)
{
    Heading rest = *heading;
    double factor = 1.0;
    if (fw_heading_is_ratio(heading->unit, &factor)) {
        memcpy(rest.unit, "1", sizeof "1");
    } else {
        const size_t used = fw_number_scan(heading->unit, &factor);
        const bool scaled =
            used > 0 && heading->unit[used] == ' ' && heading->unit[used + 1] != '/';
        factor = scaled ? factor : 1.0;
        fw_format(rest.unit, sizeof rest.unit, "%s", heading->unit + (scaled ? used + 1 : 0));
    }
    if (!(factor > 0.0) || !plain_unit(&rest, unit, form)) {
        return false;
    }
    unit->scale *= factor;
    return true;
}

const char *fw_heading_unit_choices(const Heading *heading)
{
    switch (heading->holds) {
    case HOLDS_ALTITUDE:
    case HOLDS_GEOPOTENTIAL_HEIGHT:
    case HOLDS_HEIGHT_ABOVE_GROUND:
        return fw_unit_choices(QUANTITY_LENGTH);
    case HOLDS_PRESSURE:
        return fw_unit_choices(QUANTITY_PRESSURE);
    case HOLDS_TEMPERATURE:
    case HOLDS_DEW_POINT:
        return fw_unit_choices(QUANTITY_TEMPERATURE);
    case HOLDS_SPECIFIC_HUMIDITY:
        return "kg/kg, g/kg";
    case HOLDS_RELATIVE_HUMIDITY:
        return "%, fraction";
    default:
        return "ppmv, ppb, ppt, mol/mol, g/kg, kg/kg, cm-3";
    }
}

void fw_heading_note(const Heading *heading, FoundQuantities *found)
{
    const ProfileQuantity holds = heading->holds;
    found->altitude = found->altitude || (holds != HOLDS_NOTHING && holds < HOLDS_PRESSURE);
    found->pressure = found->pressure || holds == HOLDS_PRESSURE;
    found->temperature = found->temperature || holds == HOLDS_TEMPERATURE;
    found->water = found->water || (holds >= HOLDS_GAS && strcmp(heading->gas, "H2O") == 0);
}

/* By its first word, as "CO2_ppx" and "pressure corrected" are. */
static bool named_like_data(const char *text, FoundQuantities found)
{
    char word[LONGEST_HEADING];
    fw_format(word, sizeof word, "%.*s", (int)strcspn(text, " _[("), text);
    const ProfileQuantity holds = fw_heading_read(word, "1").holds;
    if (holds == HOLDS_NOTHING || strcmp(word, text) == 0) {
        return false;
    }
    return holds == HOLDS_GAS           ? true
           : holds > HOLDS_GAS          ? !found.water
           : holds == HOLDS_TEMPERATURE ? !found.temperature
           : holds == HOLDS_PRESSURE    ? !found.pressure
                                        : !found.altitude;
}

bool fw_heading_looks_like_data(const char *text, const char *unit, FoundQuantities found)
{
    Heading heading = fw_heading_read(text, unit);
    if (heading.unit[0] == '\0') {
        fw_heading_set_unit(&heading, fw_heading_suffix(text));
    }
    char key[LONGEST_HEADING];
    fw_heading_squeeze(heading.name, key);
    if (fw_word_listed(key, "n nair rho rhoair air density airdensity numberdensity "
                            "airnumberdensity")) {
        return false; /* it follows from pressure and temperature */
    }
    const char *name = heading.unit;
    Unit factor;
    bool per_volume;
    factor.scale = 1.0;
    const bool fraction = fw_heading_is_ratio(name, &factor.scale)
                              ? factor.scale <= 1e-6 || strcmp(name, "parts") == 0 ||
                                    strstr(key, "vmr") != NULL || strstr(key, "mmr") != NULL
                              : has_unit(QUANTITY_AMOUNT, name, &factor);
    if (fraction && factor.scale == 0.01) {
        return !found.water || named_like_data(text, found);
    }
    return fraction || named_like_data(text, found) || mass_unit(name, &factor, &per_volume) ||
           has_unit(QUANTITY_NUMBER_DENSITY, name, &factor) ||
           (!found.altitude && has_unit(QUANTITY_LENGTH, name, &factor)) ||
           (!(found.pressure && found.water) && has_unit(QUANTITY_PRESSURE, name, &factor)) ||
           (!(found.temperature && found.water) && has_unit(QUANTITY_TEMPERATURE, name, &factor));
}
