#include "base/units.h"

#include <math.h>
#include <string.h>

#include "base/constants.h"
#include "base/number.h"
#include "base/word.h"

enum {
    LONGEST_UNIT = 40
};

/* Spellings are separated by blanks, and are in the form that `simplify` gives. */
static const struct {
    Quantity quantity;
    Unit unit;
    const char *spellings;
} UNITS[] = {
    {QUANTITY_PRESSURE, {1.0, 0.0}, "pa pascal pascals n/m2"},
    {QUANTITY_PRESSURE, {100.0, 0.0}, "hpa mb mbar mbars millibar millibars hectopascal"},
    {QUANTITY_PRESSURE, {1e3, 0.0}, "kpa kilopascal"},
    {QUANTITY_PRESSURE, {1e5, 0.0}, "bar bars"},
    {QUANTITY_PRESSURE, {PASCAL_PER_ATM, 0.0}, "atm atmosphere atmospheres"},
    {QUANTITY_PRESSURE, {PASCAL_PER_ATM / 760.0, 0.0}, "torr mmhg"},
    {QUANTITY_PRESSURE, {PASCAL_PER_ATM / 760e3, 0.0}, "mtorr"},
    {QUANTITY_LENGTH, {1.0, 0.0}, "m meter meters metre metres gpm masl"},
    {QUANTITY_LENGTH, {1e3, 0.0}, "km kilometer kilometers kilometre kilometres"},
    {QUANTITY_LENGTH, {1e-2, 0.0}, "cm"},
    {QUANTITY_LENGTH, {1e-3, 0.0}, "mm"},
    {QUANTITY_LENGTH, {0.3048, 0.0}, "ft foot feet"},
    {QUANTITY_TEMPERATURE, {1.0, 0.0}, "k kelvin kelvins degk degreek degreesk"},
    {QUANTITY_TEMPERATURE,
     {1.0, 273.15},
     "c degc celsius degreec degreesc degcelsius degreecelsius degreescelsius"},
    {QUANTITY_TEMPERATURE, {5.0 / 9.0, 459.67 * 5.0 / 9.0}, "f degf fahrenheit"},
    {QUANTITY_AMOUNT, {1.0, 0.0}, "1 mol/mol molmol-1 mole/mole vmr v/v ppv fraction molefraction"},
    {QUANTITY_AMOUNT, {1e-2, 0.0}, "% percent vol% %vol"},
    {QUANTITY_AMOUNT, {1e-3, 0.0}, "mmol/mol mmolmol-1"},
    {QUANTITY_AMOUNT, {1e-6, 0.0}, "ppm ppmv umol/mol umolmol-1"},
    {QUANTITY_AMOUNT, {1e-9, 0.0}, "ppb ppbv nmol/mol nmolmol-1"},
    {QUANTITY_AMOUNT, {1e-12, 0.0}, "ppt pptv pmol/mol pmolmol-1"},
    {QUANTITY_MASS_RATIO, {1.0, 0.0}, "kg/kg kgkg-1 g/g gg-1 mmr"},
    {QUANTITY_MASS_RATIO, {1e-3, 0.0}, "g/kg gkg-1"},
    {QUANTITY_MASS_RATIO, {1e-6, 0.0}, "ppmm ppmw mg/kg mgkg-1 ug/g"},
    {QUANTITY_MASS_RATIO, {1e-9, 0.0}, "ppbm ppbw ug/kg ugkg-1"},
    {QUANTITY_NUMBER_DENSITY, {1.0, 0.0}, "cm-3 /cm3 1/cm3 molec/cm3 molecules/cm3 moleculescm-3"},
    {QUANTITY_NUMBER_DENSITY, {1e-6, 0.0}, "m-3 /m3 1/m3 molec/m3 molecules/m3 moleculesm-3"},
    {QUANTITY_ANGLE, {1.0, 0.0}, "deg degree degrees"},
    {QUANTITY_ANGLE, {180.0 / PI, 0.0}, "rad radian radians"},
};

static const struct {
    const char *noun;
    const char *choices;
    const char *example;
    bool bare; /* a number needs no unit */
} QUANTITIES[] = {
    [QUANTITY_PRESSURE] = {"pressure", "Pa, hPa, kPa, mbar, bar, atm, Torr", "1013.25 hPa", false},
    [QUANTITY_LENGTH] = {"length", "km, m, cm, mm, ft", "2.5 km", false},
    [QUANTITY_TEMPERATURE] = {"temperature", "K, degC, degF", "288 K", true},
    [QUANTITY_AMOUNT] = {"amount", "ppm, ppb, ppt, %, mol/mol", "420 ppm", true},
    [QUANTITY_MASS_RATIO] = {"mass ratio", "kg/kg, g/kg, ppmm", "8 g/kg", false},
    [QUANTITY_NUMBER_DENSITY] = {"number density", "cm-3, m-3", "2.5e19 cm-3", false},
    [QUANTITY_ANGLE] = {"angle", "deg, rad", "30 deg", true},
};

static const struct {
    const char *name;
    const char *spellings;
} SPECTRAL_UNITS[] = {
    [SPECTRAL_WAVENUMBER] = {"cm-1", "cm-1 1/cm /cm wavenumber wavenumbers"},
    [SPECTRAL_GHZ] = {"GHz", "ghz"},
    [SPECTRAL_MICROMETRE] = {"um", "um micron microns micrometre micrometer"},
    [SPECTRAL_NANOMETRE] = {"nm", "nm nanometre nanometer"},
};

/* Lower case and ASCII, without blanks or signs for powers and products. Empty if too long. */
static void simplify(const char *name, char simple[LONGEST_UNIT])
{
    static const char *const SIGNS[][2] = {
        {"°", "deg"}, {"º", "deg"},     {"℃", "degc"}, {"µ", "u"}, {"μ", "u"},
        {"Μ", "u"},   {"⁻", "-"},       {"−", "-"},    {"¹", "1"}, {"²", "2"},
        {"³", "3"},   {"\xC2\xA0", ""}, {"·", ""},
    };
    size_t length = 0;
    while (*name != '\0') {
        if (length + sizeof "degc" >= LONGEST_UNIT) {
            length = 0;
            break;
        }
        size_t sign = 0;
        while (sign < COUNT_OF(SIGNS) && !fw_word_starts(name, SIGNS[sign][0])) {
            sign++;
        }
        if (sign < COUNT_OF(SIGNS)) {
            length = (size_t)(stpcpy(simple + length, SIGNS[sign][1]) - simple);
            name += strlen(SIGNS[sign][0]);
        } else if (strchr(" \t_^*.{}", *name) == NULL) {
            simple[length++] = fw_lower(*name++);
        } else {
            name++;
        }
    }
    simple[length] = '\0';
}

const char *fw_unit_choices(Quantity quantity)
{
    return QUANTITIES[quantity].choices;
}

fw_status fw_unit_find(Quantity quantity, const char *name, Unit *unit, fw_error *error)
{
    char simple[LONGEST_UNIT];
    simplify(name, simple);
    for (size_t i = 0; i < COUNT_OF(UNITS); i++) {
        if (UNITS[i].quantity == quantity && fw_word_listed(simple, UNITS[i].spellings)) {
            *unit = UNITS[i].unit;
            return FW_OK;
        }
    }
    return BAD_INPUT(error, "\"%.60s\" is not a unit of %s; use one of %s", name,
                     QUANTITIES[quantity].noun, QUANTITIES[quantity].choices);
}

fw_status fw_quantity_parse(Quantity quantity, const char *text, double *value, fw_error *error)
{
    double number = 0.0;
    const size_t used = fw_number_scan(text, &number);
    const char *name = text + used + strspn(text + used, " \t");
    if (used == 0 || *name == ',' || *name == '.') {
        return BAD_INPUT(error, "cannot read the %s \"%.60s\"; write it like \"%s\"",
                         QUANTITIES[quantity].noun, text, QUANTITIES[quantity].example);
    }
    Unit unit = {1.0, 0.0};
    if (*name != '\0') {
        TRY(fw_unit_find(quantity, name, &unit, error));
    } else if (!QUANTITIES[quantity].bare) {
        return BAD_INPUT(error, "the %s \"%.60s\" needs a unit; add one of %s",
                         QUANTITIES[quantity].noun, text, QUANTITIES[quantity].choices);
    }
    if (!isfinite(fw_unit_apply(unit, number))) {
        return BAD_INPUT(error, "the %s \"%.60s\" is too large", QUANTITIES[quantity].noun, text);
    }
    *value = fw_unit_apply(unit, number);
    return FW_OK;
}

fw_status fw_spectral_unit_find(const char *name, SpectralUnit *unit, fw_error *error)
{
    char simple[LONGEST_UNIT];
    simplify(name, simple);
    for (size_t i = 0; i < COUNT_OF(SPECTRAL_UNITS); i++) {
        if (fw_word_listed(simple, SPECTRAL_UNITS[i].spellings)) {
            *unit = (SpectralUnit)i;
            return FW_OK;
        }
    }
    return BAD_INPUT(error, "\"%.60s\" is not a spectral unit; use one of cm-1, GHz, um, nm", name);
}

const char *fw_spectral_unit_name(SpectralUnit unit)
{
    return SPECTRAL_UNITS[unit].name;
}

bool fw_spectral_is_wavelength(SpectralUnit unit)
{
    return unit == SPECTRAL_MICROMETRE || unit == SPECTRAL_NANOMETRE;
}

double fw_spectral_to_wavenumber(SpectralUnit unit, double value)
{
    if (fw_spectral_is_wavelength(unit)) {
        return (unit == SPECTRAL_MICROMETRE ? 1e4 : 1e7) / value;
    }
    return unit == SPECTRAL_GHZ ? value / GHZ_PER_WAVENUMBER : value;
}

double fw_spectral_from_wavenumber(SpectralUnit unit, double wavenumber)
{
    /* The other conversions are their own inverses. */
    return unit == SPECTRAL_GHZ ? wavenumber * GHZ_PER_WAVENUMBER
                                : fw_spectral_to_wavenumber(unit, wavenumber);
}
