/* The netCDF formats: ARM sondes, ERA5, RFMIP and CKDMIP. */
#include <netcdf.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/constants.h"
#include "support/profile_files.h"

#define VALUES(...) ((const double[]){__VA_ARGS__})

static Atmosphere *open_file(const char *name, AtmosphereOptions options)
{
    options.profiles = &name;
    options.profile_count = 1;
    return open_atmosphere(&options, NULL);
}

START_TEST(a_sonde_loses_its_bad_and_falling_records)
{
    const TestDataset file = dataset_create("sonde.cdf", true);
    dataset_dimension(&file, "time", 8);
    dataset_variable(&file, "pres", "time", "hPa", VALUES(1000, 1000, 990, 5, 970, 972, 950, 960));
    dataset_variable(&file, "qc_pres", "time", "", VALUES(0, 0, 8, 2, 0, 0, 0, 0));
    dataset_variable(&file, "alt", "time", "m", VALUES(300, 300, 386, 473, 560, 542, -9999, 650));
    dataset_variable(&file, "tdry", "time", "C", VALUES(20, 20, 19, 18, -9999, 17, 16, 17));
    dataset_variable(&file, "qc_tdry", "time", "", VALUES(0, 0, 0, 0, 1, 0, 0, 0));
    dataset_variable(&file, "rh", "time", "%", VALUES(50, 50, 50, 50, 50, 50, 50, 50));
    dataset_close(&file);
    Profile profile = read_profile(file.path.text, NULL);
    ck_assert_uint_eq(profile.level_count, 5);
    ASSERT_CLOSE(profile.pressure[2], 98000.0, 1e-4);
    ASSERT_CLOSE(profile.temperature[3], 292.15 - 3.0 * log(990.0 / 970) / log(990.0 / 950), 1e-12);
    ASSERT_CLOSE(fractions(&profile, "H2O")[0], 0.5 * 2339.3 / 1e5, 1e-4);
    fw_profile_free(&profile);
}
END_TEST

enum {
    LEVELS = 4,
    LATITUDES = 2
};

/* Temperature rises by 1 mK from column to column. The second has no values at the lowest level. */
static TestPath write_era5(size_t longitudes, bool classic)
{
    static const double pressure[LEVELS] = {1000.0, 850.0, 500.0, 200.0};
    static const double temperature[LEVELS] = {288.0, 279.0, 252.0, 217.0};
    static const double height[LEVELS] = {110.0, 1457.0, 5574.0, 11784.0};
    const size_t columns = LATITUDES * longitudes;
    const TestDataset file = dataset_create("era5.nc", classic);
    dataset_dimension(&file, "valid_time", 1);
    dataset_dimension(&file, "pressure_level", LEVELS);
    dataset_dimension(&file, "latitude", LATITUDES);
    dataset_dimension(&file, "longitude", longitudes);
    dataset_variable(&file, "pressure_level", "pressure_level", "hPa", pressure);
    dataset_variable(&file, "latitude", "latitude", "degrees_north", VALUES(60.0, 0.0));
    static const char *const variables[][2] = {
        {"t", "K"}, {"z", "m**2 s**-2"}, {"q", "kg kg**-1"}, {"o3", "kg kg**-1"}};
    double *values = malloc(LEVELS * columns * sizeof *values);
    for (size_t v = 0; v < COUNT_OF(variables); v++) {
        for (size_t n = 0; n < LEVELS * columns; n++) {
            const size_t level = n / columns;
            const double all[] = {temperature[level] + 1e-3 * (double)(n % columns),
                                  STANDARD_GRAVITY * height[level], level == 3 ? -1e-9 : 1e-3,
                                  1e-7};
            values[n] = n == 1 ? NAN : all[v];
        }
        dataset_variable(&file, variables[v][0], "valid_time pressure_level latitude longitude",
                         variables[v][1], values);
    }
    free(values);
    dataset_close(&file);
    return file.path;
}

START_TEST(new_era5_has_weighted_columns_of_one_length)
{
    const size_t longitudes = 50000;
    const TestPath path = write_era5(longitudes, false);
    Atmosphere *atmosphere = open_file(path.text, (AtmosphereOptions){.above = "tropical"});
    ck_assert_uint_eq(fw_atmosphere_column_count(atmosphere), 100000);
    ASSERT_CLOSE(fw_atmosphere_column_weight(atmosphere, 7), 1.0 / 150000.0, 1e-9);
    ASSERT_CLOSE(fw_atmosphere_column_weight(atmosphere, 99999), 2.0 / 150000.0, 1e-9);
    const size_t columns[] = {99999, 0, 16384, 16385, 49999, 50000, 2};
    const size_t count = COUNT_OF(columns);
    double temperatures[COUNT_OF(columns)];
#pragma omp parallel for num_threads(2)
    for (size_t n = 0; n < count; n++) {
        Profile profile;
        const bool read = fw_atmosphere_read(atmosphere, columns[n], &profile, NULL, NULL) == FW_OK;
        temperatures[n] = read ? profile.temperature[2] : NAN;
        fw_profile_free(&profile);
    }
    for (size_t n = 0; n < count; n++) {
        ASSERT_CLOSE(temperatures[n], 252.0 + 1e-3 * (double)columns[n], 1e-14);
    }

    const Profile *first = fw_atmosphere_first(atmosphere);
    const double water = 1e-3 / (1e-3 + 0.622 * 0.999);
    ASSERT_CLOSE(first->altitude[0], 110.0, 1e-4);
    ASSERT_CLOSE(fractions(first, "H2O")[0], water, 1e-4);
    ASSERT_CLOSE(fractions(first, "O3")[0], 1e-7 * (28.964 - 10.949 * water) / 47.998, 1e-6);
    ck_assert_double_eq(fractions(first, "H2O")[3], 0.0);
    Profile mountain = column_of(atmosphere, 1);
    ck_assert(mountain.level_count == first->level_count && mountain.pressure[0] == 85000.0);
    ASSERT_CLOSE(mountain.pressure[1], sqrt(85000.0 * 50000.0), 1e-14);
    fw_profile_free(&mountain);
    fw_atmosphere_close(atmosphere);
}
END_TEST

START_TEST(wrong_choices_and_short_files_are_refused)
{
    const TestPath path = write_era5(100, _i == 0);
    const size_t columns[] = {3, 200};
    assert_file_refused(path.text, &(AtmosphereOptions){.columns = columns, .column_count = 2},
                        "no column 200");
    assert_file_refused(path.text, &(AtmosphereOptions){.experiment = 1}, "no experiments");
    assert_file_refused("tropical", &(AtmosphereOptions){.above = path.text}, "many columns");
    ck_assert_int_eq(truncate(path.text, 20000), 0);
    assert_file_refused(path.text, NULL, "cut short");
}
END_TEST

START_TEST(old_era5_is_unpacked)
{
    TestPath path;
    if (!shared_file("data/profiles/era5-2023-05-16.nc", &path)) {
        return;
    }
    int file;
    int variable;
    short packed;
    ck_assert(nc_open(path.text, NC_NOWRITE, &file) == NC_NOERR &&
              nc_inq_varid(file, "t", &variable) == NC_NOERR &&
              nc_get_var1_short(file, variable, (const size_t[]){0, 36, 2, 1}, &packed) ==
                  NC_NOERR);
    nc_close(file);
    Atmosphere *atmosphere = open_file(path.text, (AtmosphereOptions){0});
    ck_assert_uint_eq(fw_atmosphere_column_count(atmosphere), 16);
    Profile profile = column_of(atmosphere, 9);
    ck_assert(profile.level_count == 37 && profile.pressure[0] == 1e5 && profile.hydrostatic);
    ASSERT_CLOSE(profile.temperature[0], packed * 0.00113312603944083 + 252.923532405486, 1e-12);
    ASSERT_CLOSE(profile.altitude[36], 48e3, 0.03); /* where 1 hPa always is */
    fw_profile_free(&profile);
    fw_atmosphere_close(atmosphere);
}
END_TEST

START_TEST(ckdmip_layers_keep_their_values)
{
    const TestDataset file = dataset_create("ckdmip.nc", true);
    dataset_dimension(&file, "column", 2);
    dataset_dimension(&file, "half_level", 3);
    dataset_dimension(&file, "level", 2);
    dataset_variable(&file, "pressure_hl", "column half_level", "Pa",
                     VALUES(1, 4e4, 1e5, 0, 5e4, 9e4));
    dataset_variable(&file, "temperature_hl", "column half_level", "K",
                     VALUES(220, 250, 290, 210, 240, 280));
    dataset_variable(&file, "temperature_fl", "column level", "K", VALUES(235, 275, 230, 265));
    dataset_variable(&file, "h2o_mole_fraction_fl", "column level", "1",
                     VALUES(1e-5, 0.01, 0, 0.002));
    dataset_variable(&file, "cfc11_mole_fraction_fl", "column level", "1",
                     VALUES(1e-10, 8e-10, 1e-10, 7e-10));
    dataset_close(&file);
    const GasAmount set = {"CO2", 400e-6};
    Atmosphere *atmosphere = open_file(
        file.path.text, (AtmosphereOptions){.set = &set, .set_count = 1, .above = "tropical"});
    ck_assert_double_eq(fw_atmosphere_column_weight(atmosphere, 1), 0.5);
    Profile profile = column_of(atmosphere, 1);
    Layers layers;
    fw_error error;
    ASSERT_OK(fw_layers_create(&profile, &layers, &error), error);
    ck_assert(layers.count == 2 && layers.layer[0].pressure == 7e4);
    ck_assert(layers.layer[0].temperature == 265.0 && layers.layer[0].bottom_temperature == 280.0);
    const double dry_air = 4e4 / STANDARD_GRAVITY * 0.1 * AVOGADRO / (28.964 + 0.002 * 18.015);
    const char *const gases[] = {"H2O", "CFC11", "CO2"};
    const double amounts[] = {0.002, 7e-10, 400e-6};
    for (size_t g = 0; g < 3; g++) {
        ASSERT_CLOSE(fw_layers_fraction(&layers, 0, gases[g]) * layers.layer[0].air_column,
                     amounts[g] * dry_air, 1e-12);
    }
    ASSERT_CLOSE(fw_layers_fraction(&layers, 0, "N2"), 0.781, 0.003);
    fw_layers_free(&layers);
    fw_profile_free(&profile);
    fw_atmosphere_close(atmosphere);
}
END_TEST

static Profile experiment_of(const Atmosphere *atmosphere, size_t experiment)
{
    Profile profile;
    fw_error error;
    ASSERT_OK(fw_atmosphere_read_experiment(atmosphere, 0, experiment, &profile, NULL, &error),
              error);
    return profile;
}

static double dry_fraction(const Profile *profile, const char *gas, size_t layer)
{
    return fw_profile_gas(profile, gas)->layer_fraction[layer] /
           (1.0 - fw_profile_gas(profile, "H2O")->layer_fraction[layer]);
}

START_TEST(rfmip_has_sites_and_experiments)
{
    TestPath path;
    if (!shared_file("reference/rfmip/rfmip-input.nc", &path)) {
        return;
    }
    Atmosphere *atmosphere = open_file(path.text, (AtmosphereOptions){0});
    ck_assert_uint_eq(fw_atmosphere_experiment_count(atmosphere), 18);
    ck_assert_uint_eq(fw_atmosphere_column_count(atmosphere), 100);
    Warnings warnings = {0};
    fw_error error;
    double weight = 0.0;
    for (size_t site = 0; site < 100; site++) {
        Profile profile;
        ASSERT_OK(fw_atmosphere_read(atmosphere, site, &profile, &warnings, &error), error);
        weight += fw_atmosphere_column_weight(atmosphere, site);
        fw_profile_free(&profile);
    }
    ck_assert_uint_eq(warnings.count, 0);
    ASSERT_CLOSE(weight, 1.0, 1e-14);

    Profile present = experiment_of(atmosphere, 0);
    Profile quadrupled = experiment_of(atmosphere, 2);
    Profile warmer = experiment_of(atmosphere, 14);
    for (size_t g = 0; g < present.gas_count; g++) {
        ck_assert_msg(fw_gas_find(present.gases[g].name) != NULL, "%s", present.gases[g].name);
    }
    ck_assert_uint_eq(present.gas_count, 2 + 49 - 3); /* less the three "eq" groups */
    ASSERT_CLOSE(dry_fraction(&present, "CO2", 0), 397.547e-6, 1e-5);
    ASSERT_CLOSE(dry_fraction(&present, "CFC11", 30), 233.08e-12, 1e-4);
    ASSERT_CLOSE(dry_fraction(&quadrupled, "CO2", 0), 4.0 * 284.317e-6, 1e-5);
    ASSERT_CLOSE(present.surface_emissivity, 0.98, 1e-7);

    /* RFMIP's own warming at fixed relative humidity checks ours. */
    ASSERT_OK(fw_profile_warm(&present, 4.0, HUMIDITY_FIXED_RELATIVE, &error), error);
    ASSERT_CLOSE(present.layer_temperature[5], warmer.layer_temperature[5], 1e-6);
    ASSERT_CLOSE(total_column(&present, "H2O"), total_column(&warmer, "H2O"), 0.015);
    for (size_t layer = 0; layer + 1 < present.level_count; layer++) {
        if (fabs(present.layer_temperature[layer] - 275.16) < 2.0) {
            continue; /* it thaws, and RFMIP keeps the phase that it had */
        }
        ASSERT_CLOSE(fw_profile_gas(&present, "H2O")->layer_fraction[layer],
                     fw_profile_gas(&warmer, "H2O")->layer_fraction[layer], 0.015);
    }
    fw_profile_free(&quadrupled);
    ASSERT_BAD_INPUT(fw_atmosphere_read_experiment(atmosphere, 0, 18, &quadrupled, NULL, &error),
                     error, "0 to 17");
    fw_profile_free(&present);
    fw_profile_free(&warmer);
    fw_atmosphere_close(atmosphere);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_sonde_loses_its_bad_and_falling_records);
    tcase_add_test(tests, new_era5_has_weighted_columns_of_one_length);
    tcase_add_loop_test(tests, wrong_choices_and_short_files_are_refused, 0, 2);
    tcase_add_test(tests, old_era5_is_unpacked);
    tcase_add_test(tests, ckdmip_layers_keep_their_values);
    tcase_add_test(tests, rfmip_has_sites_and_experiments);
}
