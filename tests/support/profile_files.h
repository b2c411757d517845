/* What the tests of this folder share. */
#ifndef FARWING_TESTS_ATMOSPHERE_FIXTURES_H
#define FARWING_TESTS_ATMOSPHERE_FIXTURES_H

#include "atmosphere/layers.h"
#include "profiles/atmosphere.h"
#include "support/support.h"

/* The first column of a file or a built-in profile. Other options may be given, or be null. */
fw_status try_profile(const char *name, const AtmosphereOptions *options, Profile *profile,
                      Warnings *warnings, fw_error *error);
Profile read_profile(const char *name, const AtmosphereOptions *options);
/* The same for a file with this text. */
Profile text_profile(const char *text, const AtmosphereOptions *options);

Atmosphere *open_atmosphere(const AtmosphereOptions *options, Warnings *warnings);
Profile column_of(const Atmosphere *atmosphere, size_t column);

void assert_file_refused(const char *name, const AtmosphereOptions *options, const char *words);
void assert_text_refused(const char *text, const char *words);
void assert_file_warns(const char *name, const AtmosphereOptions *options, const char *words);
bool has_warning(const Warnings *warnings, const char *words);

/* Fails the test if the gas is absent. */
const double *fractions(const Profile *profile, const char *gas);
/* The whole vertical column in molecules/cm2; of air for a null gas. */
double total_column(const Profile *profile, const char *gas);
void assert_same_profile(const Profile *profile, const Profile *expected, double relative);

/* Writing netCDF files. Dimensions are named in a string such as "time level". */
typedef struct {
    TestPath path;
    int id;
} TestDataset;

TestDataset dataset_create(const char *name, bool classic);
void dataset_dimension(const TestDataset *dataset, const char *name, size_t length);
void dataset_variable(const TestDataset *dataset, const char *name, const char *dimensions,
                      const char *units, const double *values);
void dataset_close(const TestDataset *dataset);

#endif
