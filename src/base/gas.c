#include "base/gas.h"

#include <string.h>

#include "base/constants.h"
#include "base/isotopologue.h"
#include "base/word.h"

/* HITRAN's molecules come first, in order. Molar masses are from standard atomic weights. */
static const Gas GASES[] = {
    {"H2O", 1, 18.015, {"water", "watervapour", "watervapor"}},
    {"CO2", 2, 44.010, {"carbondioxide"}},
    {"O3", 3, 47.998, {"ozone"}},
    {"N2O", 4, 44.013, {"nitrousoxide"}},
    {"CO", 5, 28.010, {"carbonmonoxide"}},
    {"CH4", 6, 16.042, {"methane"}},
    {"O2", 7, 31.999, {"oxygen"}},
    {"NO", 8, 30.006, {"nitricoxide"}},
    {"SO2", 9, 64.064, {"sulfurdioxide", "sulphurdioxide"}},
    {"NO2", 10, 46.005, {"nitrogendioxide"}},
    {"NH3", 11, 17.031, {"ammonia"}},
    {"HNO3", 12, 63.013, {"nitricacid"}},
    {"OH", 13, 17.007, {"hydroxyl"}},
    {"HF", 14, 20.006, {0}},
    {"HCl", 15, 36.461, {0}},
    {"HBr", 16, 80.912, {0}},
    {"HI", 17, 127.912, {0}},
    {"ClO", 18, 51.452, {0}},
    {"OCS", 19, 60.075, {"COS", "carbonylsulfide"}},
    {"H2CO", 20, 30.026, {"HCHO", "CH2O", "formaldehyde"}},
    {"HOCl", 21, 52.460, {0}},
    {"N2", 22, 28.013, {"nitrogen"}},
    {"HCN", 23, 27.025, {0}},
    {"CH3Cl", 24, 50.488, {"methylchloride"}},
    {"H2O2", 25, 34.015, {0}},
    {"C2H2", 26, 26.037, {"acetylene"}},
    {"C2H6", 27, 30.069, {"ethane"}},
    {"PH3", 28, 33.998, {"phosphine"}},
    {"COF2", 29, 66.007, {0}},
    {"SF6", 30, 146.055, {"sulfurhexafluoride"}},
    {"H2S", 31, 34.081, {0}},
    {"HCOOH", 32, 46.025, {"formicacid"}},
    {"HO2", 33, 33.007, {0}},
    {"O", 34, 15.999, {0}},
    {"ClONO2", 35, 97.458, {"ClNO3"}},
    {"NO+", 36, 30.006, {"NOp"}},
    {"HOBr", 37, 96.911, {0}},
    {"C2H4", 38, 28.053, {"ethylene", "ethene"}},
    {"CH3OH", 39, 32.042, {"methanol"}},
    {"CH3Br", 40, 94.939, {"methylbromide"}},
    {"CH3CN", 41, 41.052, {"acetonitrile"}},
    {"CF4", 42, 88.004, {"F14", "CFC14", "PFC14"}},
    {"C4H2", 43, 50.059, {0}},
    {"HC3N", 44, 51.047, {0}},
    {"H2", 45, 2.016, {"hydrogen"}},
    {"CS", 46, 44.076, {0}},
    {"SO3", 47, 80.063, {0}},
    {"C2N2", 48, 52.035, {0}},
    {"COCl2", 49, 98.916, {"phosgene"}},
    {"SO", 50, 48.064, {0}},
    {"CH3F", 51, 34.033, {"HFC41"}},
    {"GeH4", 52, 76.662, {0}},
    {"CS2", 53, 76.141, {0}},
    {"CH3I", 54, 141.939, {0}},
    {"NF3", 55, 71.002, {0}},
    {"H3+", 56, 3.024, {"H3p"}},
    {"CH3", 57, 15.035, {0}},
    {"S2", 58, 64.130, {0}},
    {"COFCl", 59, 82.462, {"COClF"}},
    {"HONO", 60, 47.013, {"HNO2"}},
    {"ClNO2", 61, 81.459, {0}},
    {"Ar", 0, 39.948, {"argon"}},
    {"He", 0, 4.003, {"helium"}},
    {"CFC11", 0, 137.368, {"CCl3F", "CFCl3", "F11"}},
    {"CFC12", 0, 120.914, {"CCl2F2", "CF2Cl2", "F12"}},
    {"CFC13", 0, 104.459, {"CClF3", "CF3Cl", "F13"}},
    {"CFC113", 0, 187.376, {"C2Cl3F3", "CCl2FCClF2", "F113"}},
    {"CFC114", 0, 170.921, {"C2Cl2F4", "CClF2CClF2", "F114"}},
    {"CFC115", 0, 154.466, {"C2ClF5", "CClF2CF3", "F115"}},
    {"HCFC21", 0, 102.923, {"CHCl2F", "F21", "CFC21"}},
    {"HCFC22", 0, 86.468, {"CHClF2", "CHF2Cl", "F22", "CFC22"}},
    {"HCFC123", 0, 152.931, {"CHCl2CF3", "F123"}},
    {"HCFC124", 0, 136.476, {"CHClFCF3", "F124"}},
    {"HCFC141b", 0, 116.950, {"CH3CCl2F", "CCl2FCH3", "F141b"}},
    {"HCFC142b", 0, 100.495, {"CH3CClF2", "F142b"}},
    {"HCFC225ca", 0, 202.938, {"CHCl2C2F5", "CF3CF2CHCl2"}},
    {"HCFC225cb", 0, 202.938, {"CClF2CF2CHClF"}},
    {"HFC23", 0, 70.014, {"CHF3", "F23"}},
    {"HFC32", 0, 52.023, {"CH2F2", "F32"}},
    {"HFC125", 0, 120.021, {"CHF2CF3", "C2HF5", "F125"}},
    {"HFC134a", 0, 102.031, {"CH2FCF3", "CFH2CF3", "F134a"}},
    {"HFC143a", 0, 84.040, {"CH3CF3", "CF3CH3", "F143a"}},
    {"HFC152a", 0, 66.050, {"CH3CHF2", "F152a"}},
    {"HFC227ea", 0, 170.029, {"CF3CHFCF3"}},
    {"HFC236fa", 0, 152.038, {"CF3CH2CF3"}},
    {"HFC245fa", 0, 134.048, {"CHF2CH2CF3"}},
    {"HFC365mfc", 0, 148.075, {"CH3CF2CH2CF3"}},
    {"HFC4310mee", 0, 252.053, {"C5H2F10"}},
    {"Halon1211", 0, 165.365, {"CBrClF2"}},
    {"Halon1301", 0, 148.910, {"CBrF3"}},
    {"Halon2402", 0, 259.823, {"C2Br2F4"}},
    {"CCl4", 0, 153.823, {"carbontetrachloride", "F10"}},
    {"CH3CCl3", 0, 133.404, {"methylchloroform"}},
    {"CH2Cl2", 0, 84.933, {"dichloromethane"}},
    {"CHCl3", 0, 119.378, {"chloroform"}},
    {"C2F6", 0, 138.012, {"F116", "PFC116"}},
    {"C3F8", 0, 188.019, {0}},
    {"C4F8", 0, 200.030, {"cC4F8"}},
    {"C4F10", 0, 238.027, {0}},
    {"C5F12", 0, 288.034, {0}},
    {"C6F14", 0, 338.042, {0}},
    {"C7F16", 0, 388.049, {0}},
    {"C8F18", 0, 438.057, {0}},
    {"SO2F2", 0, 102.061, {0}},
    {"SF5CF3", 0, 196.063, {0}},
    {"N2O5", 0, 108.010, {0}},
    {"HNO4", 0, 79.012, {"HO2NO2"}},
    {"BrO", 0, 95.903, {0}},
    {"PAN", 0, 121.049, {"C2H3NO5"}},
    {"CH3COCH3", 0, 58.079, {"acetone", "ACET"}},
    {"C3H8", 0, 44.096, {"propane"}},
    {"C5H8", 0, 68.117, {"isoprene", "ISOP"}},
    {"C6H6", 0, 78.112, {"benzene"}},
};

enum {
    SUBSCRIPT_BYTES = 3
};

/* The next character of a name that matters, in lower case; zero at its end. */
static char next_character(const char **cursor)
{
    *cursor += strspn(*cursor, " \t-_");
    const char *text = *cursor;
    if (strncmp(text, "₀", 2) == 0 && (unsigned char)text[2] - 0x80U <= 9) {
        *cursor += SUBSCRIPT_BYTES;
        return (char)('0' + (text[2] & 0x0F));
    }
    *cursor += *text != '\0';
    return fw_lower(*text);
}

/* Profiles ask about every heading, so the first letter turns most names away without a call. */
static bool is_named(const Gas *gas, const char *simple)
{
    bool found = fw_lower(*gas->name) == *simple && fw_word_equal(simple, gas->name);
    for (size_t i = 0; !found && i < COUNT_OF(gas->aliases) && gas->aliases[i] != NULL; i++) {
        found = fw_lower(*gas->aliases[i]) == *simple && fw_word_equal(simple, gas->aliases[i]);
    }
    return found;
}

const Gas *fw_gas_find(const char *name)
{
    char simple[GAS_NAME_SIZE];
    for (size_t length = 0; (simple[length] = next_character(&name)) != '\0';) {
        if (++length == sizeof simple) {
            return NULL;
        }
    }
    for (size_t i = 0; simple[0] != '\0' && i < COUNT_OF(GASES); i++) {
        if (is_named(&GASES[i], simple)) {
            return &GASES[i];
        }
    }
    size_t count = 0;
    const Isotopologue *isotopologues = fw_isotopologues_of(0, &count);
    for (size_t i = 0; simple[0] != '\0' && i < count; i++) {
        if (is_named(&isotopologues[i].gas, simple)) {
            return &isotopologues[i].gas;
        }
    }
    return NULL;
}

/* Null if nothing is close. A zero for the letter O, as in "C02", is the likeliest slip. */
static const char *suggestion(const char *name)
{
    char lettered[GAS_NAME_SIZE] = "";
    for (size_t i = 0; name[i] != '\0' && i + 1 < sizeof lettered; i++) {
        lettered[i] = (char)(name[i] == '0' ? 'O' : name[i]);
    }
    const Gas *gas = fw_gas_find(lettered);
    if (gas != NULL) {
        return gas->name;
    }
    Nearest nearest = {.word = name};
    for (size_t i = 0; i < COUNT_OF(GASES); i++) {
        fw_nearest_offer(&nearest, GASES[i].name);
    }
    return nearest.best;
}

fw_status fw_gas_require(const char *name, const Gas **gas, fw_error *error)
{
    *gas = fw_gas_find(name);
    if (*gas != NULL) {
        return FW_OK;
    }
    const char *meant = suggestion(name);
    if (meant != NULL) {
        return BAD_INPUT(error, "unknown gas \"%.60s\"; did you mean \"%s\"?", name, meant);
    }
    return BAD_INPUT(error, "unknown gas \"%.60s\"; use a name such as H2O, CO2 or CFC-11", name);
}

const Gas *fw_gas_of_molecule(int molecule)
{
    return molecule >= 1 && molecule <= MOLECULE_COUNT ? &GASES[molecule - 1] : NULL;
}

const char *fw_gas_canonical(const char *name)
{
    const Gas *gas = fw_gas_find(name);
    return gas != NULL ? gas->name : name;
}

bool fw_gas_same(const char *a, const char *b)
{
    a = fw_gas_canonical(a);
    b = fw_gas_canonical(b);
    for (char character = ' '; character != '\0';) {
        character = next_character(&a);
        if (character != next_character(&b)) {
            return false;
        }
    }
    return true;
}
