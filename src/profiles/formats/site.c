#include "profiles/formats/site.h"

#include <math.h>
#include <string.h>

#include "atmosphere/air.h"
#include "base/constants.h"
#include "base/word.h"
#include "profiles/formats/heading.h"

/* In lower case, with only letters and digits. */
static const struct {
    SiteName name;
    const char *spellings;
} names[] = {
    {{SITE_SURFACE_PRESSURE, SITE_PLAIN},
     "surfaceairpressure surfacepressure pressuresurface sp ps psfc psurf aps"},
    {{SITE_SURFACE_PRESSURE, SITE_LOGARITHM}, "lnsp"},
    {{SITE_SURFACE_ALTITUDE, SITE_PLAIN},
     "surfacealtitude surfaceelevation surfaceheight stationelevation stationaltitude orog "
     "orography surfacegeopotential phis geopotentialheightsurface"},
    {{SITE_SURFACE_TEMPERATURE, SITE_PLAIN},
     "surfacetemperature skintemperature surfaceskintemperature temperaturesurface skt ts tskin "
     "tsfc tsurf"},
    {{SITE_EMISSIVITY, SITE_PLAIN}, "surfaceemissivity surfacelongwaveemissivity lwemissivity"},
    {{SITE_ALBEDO, SITE_PLAIN}, "surfacealbedo swalbedo albedo fal"},
    {{SITE_SOLAR_ZENITH, SITE_PLAIN}, "solarzenithangle sza"},
    {{SITE_SOLAR_ZENITH, SITE_COSINE}, "cossolarzenithangle mu0"},
    {{SITE_IRRADIANCE, SITE_PLAIN}, "solarirradiance totalsolarirradiance tsi"},
    {{SITE_LATITUDE, SITE_PLAIN}, "latitude lat"},
    {{SITE_LONGITUDE, SITE_PLAIN}, "longitude lon"},
    {{SITE_TIME, SITE_PLAIN}, "time validtime date"},
    {{SITE_WEIGHT, SITE_PLAIN}, "weight columnweight profileweight cellarea areacella"}};

SiteName fw_site_name(const char *name)
{
    char key[LONGEST_HEADING];
    fw_heading_squeeze(fw_heading_split(name).name, key);
    for (size_t n = 0; n < COUNT_OF(names); n++) {
        if (fw_word_listed(key, names[n].spellings)) {
            return names[n].name;
        }
    }
    return (SiteName){SITE_VALUE_COUNT, SITE_PLAIN};
}

const char *fw_site_key(SiteValue value)
{
    static const char *const keys[] = {"pressure", "altitude", "temperature", "emissivity"};
    return value <= SITE_EMISSIVITY ? keys[value] : "";
}

static bool fraction_unit(const char *text, Unit *unit)
{
    unit->scale = strcmp(text, "%") == 0 ? 0.01 : 1.0;
    return text[0] == '\0' || text[0] == '%' || strstr(text, "0 - 1") != NULL ||
           fw_heading_is_ratio(text, &unit->scale);
}

bool fw_site_unit(SiteName name, const char *text, SiteUnit *unit)
{
    *unit = (SiteUnit){{1.0, 0.0}, name.form};
    Heading heading = {.holds = HOLDS_ALTITUDE};
    fw_heading_set_unit(&heading, text);
    char key[LONGEST_HEADING];
    fw_heading_squeeze(heading.unit, key);
    if (name.form != SITE_PLAIN) {
        return true;
    }
    switch (name.value) {
    case SITE_SURFACE_PRESSURE:
        return fw_unit_find(QUANTITY_PRESSURE, text, &unit->unit, NULL) == FW_OK;
    case SITE_SURFACE_ALTITUDE:
        fw_heading_follow_unit(&heading);
        unit->form = heading.holds == HOLDS_GEOPOTENTIAL_HEIGHT ? SITE_GEOPOTENTIAL : SITE_PLAIN;
        return fw_heading_unit(&heading, &unit->unit, &(AmountForm){0});
    case SITE_SURFACE_TEMPERATURE:
        return fw_unit_find(QUANTITY_TEMPERATURE, text, &unit->unit, NULL) == FW_OK;
    case SITE_EMISSIVITY:
    case SITE_ALBEDO:
        return fraction_unit(text, &unit->unit);
    case SITE_SOLAR_ZENITH:
        return fw_unit_find(QUANTITY_ANGLE, text, &unit->unit, NULL) == FW_OK;
    case SITE_IRRADIANCE:
        return fw_word_listed(key, "wm2 wm^2 wm**2 wm²");
    case SITE_LATITUDE:
    case SITE_LONGITUDE:
        return text[0] == '\0' || fw_word_starts(text, "deg") || fw_word_starts(text, "°") ||
               fw_unit_find(QUANTITY_ANGLE, text, &unit->unit, NULL) == FW_OK;
    case SITE_TIME:
        return strstr(text, " since ") != NULL;
    default:
        return true;
    }
}

double fw_site_convert(SiteUnit unit, double value)
{
    value = fw_unit_apply(unit.unit, value);
    switch (unit.form) {
    case SITE_LOGARITHM:
        return exp(value);
    case SITE_COSINE:
        return acos(value) * 180.0 / PI;
    case SITE_GEOPOTENTIAL:
        return fw_geometric_altitude(value);
    default:
        return value;
    }
}

double fw_site_time(double year, double month, double day, double hour)
{
    if (!(year >= 1.0 && year <= 9999.0 && month >= 1.0 && month <= 12.0 && day >= 1.0 &&
          day <= 31.0 && hour >= 0.0 && hour <= 24.0)) {
        return NAN;
    }
    /* Years that start in March have their leap day last. 1970 starts on day 719,468 of them. */
    const double years = month < 3.0 ? year - 1.0 : year;
    const double months = month < 3.0 ? month + 9.0 : month - 3.0;
    const double days = 365.0 * years + floor(years / 4.0) - floor(years / 100.0) +
                        floor(years / 400.0) + floor(30.6 * months + 0.5) + day - 1.0;
    return round(86400.0 * (days - 719468.0) + 3600.0 * hour);
}

double fw_site_parse_time(const char *text)
{
    double parts[6] = {0};
    size_t count = 0;
    while (count < COUNT_OF(parts) && fw_is_digit(*text)) {
        for (; fw_is_digit(*text); text++) {
            parts[count] = 10.0 * parts[count] + (*text - '0');
        }
        const char *marks = count < 2 ? "-" : count == 2 ? "T " : count < 5 ? ":" : ".";
        text += *text != '\0' && strchr(marks, *text) != NULL;
        count++;
    }
    text += strspn(text, "0123456789");
    const bool utc = *text == '\0' || fw_word_equal(text, "Z") || fw_word_equal(text, "+00:00");
    return count >= 3 && utc && parts[0] > 1000.0
               ? fw_site_time(parts[0], parts[1], parts[2],
                              parts[3] + parts[4] / 60.0 + parts[5] / 3600.0)
               : NAN;
}
