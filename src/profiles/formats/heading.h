/* What a column's heading means: "pressure [hPa]", "p_hPa", "Temp (°C)", "H2O_ppmv_dry". */
#ifndef FARWING_PROFILES_FORMATS_HEADING_H
#define FARWING_PROFILES_FORMATS_HEADING_H

#include <stdbool.h>

#include "profiles/readings.h"

/* The forms of humidity are in the order in which they are trusted, after HOLDS_GAS. */
typedef enum {
    HOLDS_NOTHING,
    HOLDS_ALTITUDE,
    HOLDS_GEOPOTENTIAL_HEIGHT,
    HOLDS_HEIGHT_ABOVE_GROUND,
    HOLDS_PRESSURE,
    HOLDS_TEMPERATURE,
    HOLDS_GAS,
    HOLDS_SPECIFIC_HUMIDITY,
    HOLDS_DEW_POINT,
    HOLDS_MIXING_RATIO,
    HOLDS_RELATIVE_HUMIDITY
} ProfileQuantity;

enum {
    LONGEST_HEADING = 96
};

typedef struct {
    ProfileQuantity holds;
    char name[LONGEST_HEADING]; /* without the unit */
    char unit[LONGEST_HEADING]; /* empty if there is none */
    char gas[GAS_NAME_SIZE];    /* for an amount */
    bool dry;                   /* it says that the amount is per dry air */
} Heading;

/* Sets only the name and the unit, for a unit in brackets. */
Heading fw_heading_split(const char *text);
/* What follows the last underscore or else the last blank, which may be a unit; empty if none. */
const char *fw_heading_suffix(const char *text);
/* `unit` is the cell below the heading, and may be empty. */
Heading fw_heading_read(const char *text, const char *unit);
/* Sets the unit from text such as "hPa", "[hPa]" or "ppmv dry". */
void fw_heading_set_unit(Heading *heading, const char *text);

/* Keeps what tells names apart, in lower case. The name is shorter than LONGEST_HEADING. */
void fw_heading_squeeze(const char *name, char key[LONGEST_HEADING]);
/* `gas` matters only for HOLDS_GAS. */
void fw_heading_assign(Heading *heading, ProfileQuantity holds, const char *gas);
/* An altitude in gpm or m2/s2 is geopotential, and one in Pa is a pressure. */
void fw_heading_follow_unit(Heading *heading);
/* Whether a unit is a bare number, such as "1", "1e-6" or "dimensionless". */
bool fw_heading_is_ratio(const char *unit, double *scale);

/* False if the heading's unit is not one of its field's. `form` is set for an amount. */
bool fw_heading_unit(const Heading *heading, Unit *unit, AmountForm *form);
const char *fw_heading_unit_choices(const Heading *heading);

/* The kinds of quantity that a file was found to give. Starts zeroed. */
typedef struct {
    bool altitude;
    bool pressure;
    bool temperature;
    bool water;
} FoundQuantities;

void fw_heading_note(const Heading *heading, FoundQuantities *found);
/* Whether something that is not used looks like a gas, or like a quantity that was not found. */
bool fw_heading_looks_like_data(const char *text, const char *unit, FoundQuantities found);

#endif
