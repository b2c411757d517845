/* The names and units of what a column has one of: its ground, its sun, its place and time. */
#ifndef FARWING_PROFILES_FORMATS_SITE_H
#define FARWING_PROFILES_FORMATS_SITE_H

#include <stdbool.h>

#include "base/units.h"
#include "profiles/readings.h"

/* The units of the time of a column in a text. */
#define TEXT_TIME_UNITS "seconds since 1970-01-01 00:00:00"

enum {
    IFS_ALBEDO_BANDS = 6
};

typedef enum {
    SITE_PLAIN,
    SITE_LOGARITHM,
    SITE_COSINE,
    SITE_GEOPOTENTIAL
} SiteForm;

typedef struct {
    SiteValue value; /* SITE_VALUE_COUNT for none */
    SiteForm form;
} SiteName;

typedef struct {
    Unit unit;
    SiteForm form;
} SiteUnit;

/* Takes a usual or a CF standard name, with or without a unit in brackets. */
SiteName fw_site_name(const char *name);
/* The key under `surface` that stands for the value, up to SITE_EMISSIVITY. */
const char *fw_site_key(SiteValue value);
/* False if the text is no unit of that value. */
bool fw_site_unit(SiteName name, const char *text, SiteUnit *unit);
double fw_site_convert(SiteUnit unit, double value);

/* In TEXT_TIME_UNITS; NaN if there is no such day. The second reads "2015-06-12T15:00:00Z" and
 * "1999-05-03 23:02", in UTC. */
double fw_site_time(double year, double month, double day, double hour);
double fw_site_parse_time(const char *text);

#endif
