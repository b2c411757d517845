/* The general reader, on a caller's arrays and on files that are parts of one dataset. */
#include "base/constants.h"
#include "support/profile_files.h"

#define VALUES(...) ((const double[]){__VA_ARGS__})
#define DOUBLES(...) .type = FW_DOUBLE, .values = VALUES(__VA_ARGS__)
#define WITH(key, value)                                                                           \
    .attribute_count = 1, .attributes = &(const fw_attribute)                                      \
    {                                                                                              \
        key, value, NULL, 0                                                                        \
    }
#define ARRAYS(list) .arrays = (list), .array_count = COUNT_OF(list)

START_TEST(arrays_give_weighted_columns)
{
    const fw_array arrays[] = {
        {"pressure (hPa)", NULL, 1, {"level"}, {3}, DOUBLES(1, 500, 1000)},
        {"temperature", "K", 2, {"column", "level"}, {2, 3}, DOUBLES(220, 250, 290, 230, 260, 300)},
        {"O3", "ppmv", 1, {"level"}, {3}, .type = FW_FLOAT, .values = (const float[]){8, 2, 1}},
        {"CH4 [ppb]", DOUBLES(1900)},
        {"surface_temperature", "K", 1, {"column"}, {2}, DOUBLES(291, 303)},
        {"weight", NULL, 1, {"column"}, {2}, DOUBLES(1, 3)}};
    Atmosphere *atmosphere = open_atmosphere(&(AtmosphereOptions){ARRAYS(arrays)}, NULL);
    ck_assert_uint_eq(fw_atmosphere_column_count(atmosphere), 2);
    ck_assert_double_eq(fw_atmosphere_column_weight(atmosphere, 1), 0.75);
    Profile profile = column_of(atmosphere, 1);
    ck_assert(profile.pressure[0] == 1e5 && profile.temperature[0] == 300.0);
    ck_assert(profile.surface_temperature == 303.0 && isnan(profile.solar_zenith));
    ck_assert_double_eq(fractions(&profile, "O3")[2], 8e-6);
    ASSERT_CLOSE(fractions(&profile, "CH4")[1], 1.9e-6, 1e-15);
    fw_profile_free(&profile);
    fw_atmosphere_close(atmosphere);
}
END_TEST

/* Each is 0.01 mol of water, or 2 ppm of ozone, in a mole of air. */
static const struct {
    const char *name, *standard_name, *units;
    double value;
} amounts[] = {{"a", "mole_fraction_of_water_vapor_in_air", "mol mol-1", 0.01},
               {"a", "specific_humidity", "1", 0.18015 / (0.18015 + 0.99 * 28.964)},
               {"a", "humidity_mixing_ratio", "1", 0.18015 / (0.99 * 28.964)},
               {"a", "mass_fraction_of_water_vapor_in_air", "g kg**-1", 180.15 / 28.85451},
               {"x_H2O", "", "dimensionless", 0.01},
               {"a", "mole_fraction_of_ozone_in_air", "1e-9", 2000.0},
               {"a", "mass_fraction_of_ozone_in_air", "1e-6", 2.0 * 47.998 / 28.964},
               {"o3_mmr", "", "1", 2e-6 * 47.998 / 28.964},
               {"vmr_o3", "", "", 2e-6},
               {"vmr_o3", "unknown", "1e-6 mol mol-1", 2.0}};

START_TEST(amounts_are_known_by_names_and_units)
{
    const fw_array arrays[] = {{"k", "100 Pa", 1, {"k"}, {2}, DOUBLES(1000, 1)},
                               {"b",
                                "degree_Celsius",
                                1,
                                {"k"},
                                {2},
                                DOUBLES(20, 0),
                                WITH("standard_name", "air_temperature")},
                               {"t",
                                "K",
                                1,
                                {"k"},
                                {2},
                                DOUBLES(293, 2000),
                                WITH("standard_name", "air_potential_temperature")},
                               {amounts[_i].name,
                                amounts[_i].units,
                                1,
                                {"k"},
                                {2},
                                DOUBLES(amounts[_i].value, 0.0),
                                WITH("standard_name", amounts[_i].standard_name)}};
    Profile profile = read_profile(NULL, &(AtmosphereOptions){ARRAYS(arrays)});
    ck_assert(profile.pressure[0] == 1e5 && profile.temperature[1] == 273.15);
    ASSERT_CLOSE(fractions(&profile, _i < 5 ? "H2O" : "O3")[0], _i < 5 ? 0.01 : 2e-6, 1e-6);
    fw_profile_free(&profile);
}
END_TEST

START_TEST(the_user_places_what_has_no_known_name)
{
    const fw_array arrays[] = {{"druck", "hPa", 1, {"k"}, {2}, DOUBLES(1000, 1)},
                               {"waerme", NULL, 1, {"k"}, {2}, DOUBLES(290, 270)},
                               {"ozon", "ppm", 1, {"k"}, {2}, DOUBLES(1, 3)},
                               {"boden", "hPa", DOUBLES(900)}};
    const VariableName names[] = {{"temperature", "waerme"},
                                  {"pressure", "druck"},
                                  {"surface_pressure", "boden"},
                                  {"O3", "ozon"},
                                  {"CO2", "kohle"}};
    const ColumnUnit unit = {"T", "K"};
    AtmosphereOptions options = {ARRAYS(arrays), .variables = names};
    assert_file_refused(NULL, &options, "(it has druck, waerme, ozon, boden); name them");
    options.variable_count = 1;
    assert_file_refused(NULL, &options, "atmosphere.variables: {pressure: NAME}");
    options.variable_count = 3;
    assert_file_refused(NULL, &options, "waerme has no unit");
    options.units = &unit;
    options.unit_count = 1;
    assert_file_warns(NULL, &options, "not used: ozon");
    options.variable_count = 4;
    Profile profile = read_profile(NULL, &options);
    ck_assert(profile.pressure[0] == 9e4 && fractions(&profile, "O3")[1] == 3e-6);
    fw_profile_free(&profile);

    /* Tables take the same keys, with or without units in their headings. */
    const char *table = "druck [hPa];waerme;ozon [ppm];boden [hPa]\n1000;290;1;900\n1;270;3;900\n";
    options.array_count = 0;
    profile = text_profile(table, &options);
    ck_assert(profile.pressure[0] == 9e4 && fractions(&profile, "O3")[1] == 3e-6);
    fw_profile_free(&profile);
    options.array_count = COUNT_OF(arrays);
    options.variable_count = 5;
    assert_file_refused(NULL, &options, "no variable or column \"kohle\"");
}
END_TEST

/* Each puts the levels of a column with 800 hPa at the ground at 10, 420 and 760 hPa. */
static const char *const formulas[] = {"ap: ap b: b ps: ground", "a: a b: b p0: p0 ps: ground",
                                       "sigma: s ps: ground ptop: top", ""};

START_TEST(levels_follow_the_ground)
{
    const bool usual = formulas[_i][0] == '\0';
    const fw_array arrays[] = {
        {"lev", "hPa", 1, {"lev"}, {3}, DOUBLES(10, 520, 950), WITH("formula_terms", formulas[_i])},
        {usual ? "hyam" : "ap", "hPa", 1, {"lev"}, {3}, DOUBLES(10, 20, 0)},
        {usual ? "hybm" : "b", "1", 1, {"lev"}, {3}, DOUBLES(0, 0.5, 0.95)},
        {"a", "1", 1, {"lev"}, {3}, DOUBLES(0.01, 0.02, 0)},
        {"s", "1", 1, {"lev"}, {3}, DOUBLES(0, 410.0 / 790.0, 750.0 / 790.0)},
        {"p0", "Pa", DOUBLES(1e5)},
        {"top", "Pa", DOUBLES(1e3)},
        {"ta", "K", 2, {"lev", "cell"}, {3, 2}, DOUBLES(230, 231, 250, 251, 280, 281)},
        {usual ? "lnsp" : "ground",
         "Pa",
         1,
         {"cell"},
         {2},
         DOUBLES(usual ? log(1e5) : 1e5, usual ? log(8e4) : 8e4)}};
    AtmosphereOptions options = {ARRAYS(arrays)};
    Atmosphere *atmosphere = open_atmosphere(&options, NULL);
    Profile profile = column_of(atmosphere, 1);
    const double expected[] = {8e4, 7.6e4, 4.2e4, 1e3};
    ck_assert(profile.level_count == 4 && profile.temperature[1] == 281.0);
    for (size_t level = 0; level < 4; level++) {
        ASSERT_CLOSE(profile.pressure[level], expected[level], 1e-12);
    }
    fw_profile_free(&profile);
    fw_atmosphere_close(atmosphere);
    options.array_count--;
    assert_file_refused(NULL, &options, "need the surface pressure");
}
END_TEST

START_TEST(hybrid_heights_start_from_the_orography)
{
    const fw_array arrays[] = {{"lev",
                                "m",
                                1,
                                {"lev"},
                                {2},
                                DOUBLES(20, 4e4),
                                WITH("formula_terms", "a: lev b: b orog: orog")},
                               {"b", "1", 1, {"lev"}, {2}, DOUBLES(0.99, 0)},
                               {"orog", "m", DOUBLES(1000)},
                               {"ps", "Pa", DOUBLES(9e4)},
                               {"ta", "K", 1, {"lev"}, {2}, DOUBLES(280, 250)}};
    Profile profile = read_profile(NULL, &(AtmosphereOptions){ARRAYS(arrays)});
    ck_assert(profile.pressure[0] == 9e4 && profile.altitude[1] == 1010.0);
    ASSERT_CLOSE(profile.altitude[0], 1000.0, 1e-5);
    fw_profile_free(&profile);
}
END_TEST

START_TEST(columns_come_from_the_version_with_values_and_have_a_place)
{
    const double no = NAN;
    const fw_array arrays[] = {{"level", "millibars", 1, {"level"}, {2}, DOUBLES(1, 1000)},
                               {"t",
                                "K",
                                3,
                                {"time", "expver", "level"},
                                {3, 2, 2},
                                DOUBLES(270, 288, no, no, no, no, no, no, no, no, 271, 289)},
                               {"time",
                                "days since 2000-01-01",
                                1,
                                {"time"},
                                {3},
                                DOUBLES(5, 6, 7),
                                WITH("calendar", "noleap")},
                               {"lat", "degrees_north", DOUBLES(45)}};
    Warnings warnings = {0};
    AtmosphereOptions options = {ARRAYS(arrays)};
    Atmosphere *atmosphere = open_atmosphere(&options, &warnings);
    ck_assert(warnings.count == 1 && has_warning(&warnings, "1 of its 3 columns are left out"));
    ck_assert_uint_eq(fw_atmosphere_column_number(atmosphere, 1), 2);
    Profile profile = column_of(atmosphere, 1);
    ck_assert_double_eq(profile.temperature[0], 289.0);
    const ColumnPlaces places = fw_atmosphere_places(atmosphere);
    ColumnPlace place;
    ck_assert(fw_atmosphere_column_place(atmosphere, 1, &place, NULL) == FW_OK);
    ck_assert(places.has_latitude && !places.has_longitude && place.latitude == 45 &&
              place.time == 7);
    ck_assert_str_eq(places.time_units, "days since 2000-01-01");
    ck_assert_str_eq(places.calendar, "noleap");
    fw_warnings_free(&warnings);
    fw_profile_free(&profile);
    fw_atmosphere_close(atmosphere);
    options.columns = (const size_t[]){0, 1};
    options.column_count = 2;
    assert_file_refused(NULL, &options, "column 1 has temperatures at fewer than two levels");
}
END_TEST

START_TEST(ecrad_gives_layers_and_the_sun)
{
    const fw_array arrays[] = {
        {"pressure_hl", "Pa", 2, {"column", "half_level"}, {1, 3}, DOUBLES(0, 4e4, 1e5)},
        {"temperature_hl", NULL, 2, {"column", "half_level"}, {1, 3}, DOUBLES(220, 250, 290)},
        {"q", "1", 2, {"column", "level"}, {1, 2}, DOUBLES(1e-4, 0.008)},
        {"co2_vmr", "1", DOUBLES(4e-4)},
        {"cos_solar_zenith_angle", "1", 1, {"column"}, {1}, DOUBLES(-0.5)},
        {"solar_irradiance", "W m-2", DOUBLES(1408)},
        {"sw_albedo", "1", 2, {"column", "band"}, {1, 6}, DOUBLES(0.9, 0.9, 0.9, 0.1, 0.1, 0.1)},
        {"lw_emissivity", "1", 2, {"column", "lw"}, {1, 2}, DOUBLES(0.99, 0.9)}};
    const AtmosphereOptions options = {ARRAYS(arrays)};
    Profile profile = read_profile(NULL, &options);
    ASSERT_CLOSE(fw_profile_precipitable_water(&profile), (4.0 + 480.0) / STANDARD_GRAVITY, 1e-5);
    ASSERT_CLOSE(profile.solar_zenith, 120.0, 1e-12);
    ASSERT_CLOSE(profile.surface_albedo, 0.1 + 0.8 * 0.48, 0.01); /* 48 % lies below 0.69 um */
    ck_assert(profile.dry && profile.solar_irradiance == 1408.0);
    assert_file_warns(NULL, &options, "lw_emissivity is not used");
    fw_profile_free(&profile);
}
END_TEST

static TestPath write_part(const char *name, const char *units, double time, const double *values)
{
    const TestDataset file = dataset_create(name, false);
    const bool levels = strcmp(name, "ps") != 0;
    dataset_dimension(&file, "time", 2);
    dataset_variable(&file, "time", "time", "days since 1850-01-01", VALUES(time, time + 30));
    if (levels) {
        dataset_dimension(&file, "plev", 3);
        dataset_variable(&file, "plev", "plev", "Pa", VALUES(1e5, name[0] == 'o' ? 1e4 : 5e4, 100));
    }
    dataset_variable(&file, name, levels ? "time plev" : "time", units, values);
    dataset_close(&file);
    return file.path;
}

/* The ozone has other levels, so it is an overlay, and cannot come first. */
static const char *const orders[] = {"0123", "3210", "2301"};

START_TEST(files_of_one_grid_are_one_dataset)
{
    const TestPath parts[] = {write_part("hus", "1", 0, VALUES(0, 0, 0, 0.01, 0.01, 0)),
                              write_part("o3", "ppm", 0, VALUES(1, 1, 1, 2, 2, 2)),
                              write_part("ps", "Pa", 0, VALUES(1.02e5, 7e4)),
                              write_part("ta", "K", 0, VALUES(288, 250, 270, 290, 252, 270))};
    const char *names[COUNT_OF(parts)];
    for (size_t n = 0; n < COUNT_OF(parts); n++) {
        names[n] = parts[orders[_i][n] - '0'].text;
    }
    const AtmosphereOptions options = {.profiles = names, .profile_count = COUNT_OF(parts)};
    Atmosphere *atmosphere = open_atmosphere(&options, NULL);
    Profile profile = column_of(atmosphere, 1);
    ck_assert(profile.level_count == 4 && profile.pressure[0] == 7e4);
    ASSERT_CLOSE(profile.temperature[0], 290.0 - 38.0 * log(0.7) / log(0.5), 1e-12);
    ASSERT_CLOSE(fractions(&profile, "H2O")[0], 0.01 / (0.01 + 0.622 * 0.99), 1e-4);
    ASSERT_CLOSE(fractions(&profile, "O3")[2], 2e-6, 1e-12);
    fw_profile_free(&profile);
    fw_atmosphere_close(atmosphere);
    write_part("ps", "Pa", 365, VALUES(1.02e5, 7e4));
    assert_file_refused(NULL, &options, "differ in time");
}
END_TEST

START_TEST(a_result_is_a_profile)
{
    const fw_array arrays[] = {
        {"gas", NULL, 1, {"gas"}, {2}, .type = FW_TEXT, .values = (const char *[]){"H2O", "CO2"}},
        {"pressure", "Pa", 2, {"scenario", "level"}, {2, 2}, DOUBLES(1e5, 100, 1e5, 100)},
        {"temperature", "K", 2, {"scenario", "level"}, {2, 2}, DOUBLES(288, 270, 288, 270)},
        {"mole_fraction",
         "1",
         3,
         {"scenario", "gas", "level"},
         {2, 2, 2},
         DOUBLES(0.01, 5e-6, 4e-4, 4e-4, 0.01, 6e-6, 8e-4, 7e-4)}};
    Atmosphere *atmosphere = open_atmosphere(&(AtmosphereOptions){ARRAYS(arrays)}, NULL);
    Profile profile = column_of(atmosphere, 1);
    ck_assert(fractions(&profile, "H2O")[1] == 6e-6 && fractions(&profile, "CO2")[1] == 7e-4);
    fw_profile_free(&profile);
    fw_atmosphere_close(atmosphere);
}
END_TEST

START_TEST(an_equilibrium_is_read_in_its_final_state)
{
    const fw_array arrays[] = {
        {"gas", NULL, 1, {"gas"}, {2}, .type = FW_TEXT, .values = (const char *[]){"H2O", "O3"}},
        {"pressure", "Pa", 1, {"level"}, {3}, DOUBLES(1e5, 5e4, 100)},
        {"equilibrium_temperature", "K", 1, {"level"}, {3}, DOUBLES(291, 254, 260)},
        {"temperature",
         "K",
         1,
         {"level"},
         {3},
         DOUBLES(288, 250, 270),
         WITH("standard_name", "air_temperature")},
        {"altitude", "m", 1, {"level"}, {3}, DOUBLES(0, 5500, 5e4)},
        {"mole_fraction", "1", 2, {"gas", "level"}, {2, 3}, DOUBLES(0.01, 1e-3, 0, NAN, NAN, NAN)},
        {"equilibrium_altitude", "m", 1, {"level"}, {3}, DOUBLES(0, 5600, 51e3)},
        {"equilibrium_layer_temperature", "K", 1, {"layer"}, {2}, DOUBLES(274, 231)},
        {"equilibrium_mole_fraction",
         "1",
         2,
         {"gas", "level"},
         {2, 3},
         DOUBLES(0.012, 1e-3, 0, NAN, NAN, NAN)},
        {"equilibrium_surface_temperature", "K", DOUBLES(292)}};
    AtmosphereOptions options = {ARRAYS(arrays)};
    Profile profile;
    Warnings warnings = {0};
    fw_error error;
    ASSERT_OK(try_profile(NULL, &options, &profile, &warnings, &error), error);
    ck_assert_msg(warnings.count == 0, "%s", warnings.messages[0]);
    ck_assert(profile.temperature[0] == 291 && profile.altitude[1] == 5600 &&
              profile.surface_temperature == 292);
    ck_assert(profile.layer_temperature[1] == 231 && profile.layer_pressure == NULL);
    ck_assert(profile.gas_count == 1 && profile.gases[0].fraction[0] == 0.012 &&
              profile.gases[0].layer_fraction == NULL);
    fw_profile_free(&profile);
    options.above = "tropical";
    options.surface = (SurfaceOptions){.has_pressure = true, .pressure = 1.02e5};
    profile = read_profile(NULL, &options);
    ck_assert(profile.layer_temperature[0] > 291 && profile.layer_temperature[2] == 231);
    ck_assert_double_gt(profile.layer_temperature[profile.level_count - 2], 300.0);
    fw_profile_free(&profile);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, arrays_give_weighted_columns);
    tcase_add_loop_test(tests, amounts_are_known_by_names_and_units, 0, COUNT_OF(amounts));
    tcase_add_test(tests, the_user_places_what_has_no_known_name);
    tcase_add_loop_test(tests, levels_follow_the_ground, 0, COUNT_OF(formulas));
    tcase_add_test(tests, hybrid_heights_start_from_the_orography);
    tcase_add_test(tests, columns_come_from_the_version_with_values_and_have_a_place);
    tcase_add_test(tests, ecrad_gives_layers_and_the_sun);
    tcase_add_loop_test(tests, files_of_one_grid_are_one_dataset, 0, COUNT_OF(orders));
    tcase_add_test(tests, a_result_is_a_profile);
    tcase_add_test(tests, an_equilibrium_is_read_in_its_final_state);
}
