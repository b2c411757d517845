/* The native table, as people and spreadsheets write it, and the emissivity's. */
#include <stdlib.h>

#include "base/array.h"
#include "base/constants.h"
#include "base/limits.h"
#include "support/profile_files.h"

#define HEADINGS "altitude [km],pressure [hPa],temperature [K],H2O [ppmv],CO2 [ppmv]\n"
#define ROW_0 "0,1013.25,288.15,7750,420\n"
#define ROW_1 "1.5,845.6,278.4,5300.5,420\n"
#define ROW_2 "5,540.5,255.65,1400,419.5\n"
#define ROWS ROW_0 ROW_1 ROW_2
#define BLANK_ROWS                                                                                 \
    "0 1013.25 288.15 7750 420\n 1.5  845.6 278.4 5300.5 420\n5 540.5 255.65 1400 419.5"

static const char *const same_tables[] = {
    HEADINGS ROW_2 ROW_1 ROW_0,
    HEADINGS ROW_1 ROW_2 ROW_0,
    HEADINGS ROW_0 ROW_1 ROW_1 ROW_1 ROW_2,
    "\xEF\xBB\xBF" HEADINGS "\r\n" ROW_0 ",,,,\n" ROW_1 "# a remark\n" ROW_2
    "Source: a sonde,,,,\n",
    "Pressure, temperature and gases\nSite 12, 2024, 3 levels\n\n" HEADINGS ROWS,
    "Pressure, temperature\n" HEADINGS ROWS,
    "sep=;\nZ (km);P (mb);T (K);h2o (ppm);co2 (ppm)\n"
    "0;1013,25;288,15;7750;420\n1,5;845,6;278,4;5300,5;420\n5;540,5;255,65;1400;419,5\n",
    "z [m];p [hPa];T [K];H2O [ppmv];CO2 [ppmv]\n"
    "0;1.013,25;288,15;7.750;420\n1.500;845,6;278,4;5 300,5;420\n5.000;540,5;255,65;1.400;419,5\n",
    "z [m],p [hPa],T [K],H2O [ppmv],CO2 [ppmv]\n0,\"1,013.25\",288.15,\"7,750\",420\n"
    "\"1,500\",845.6,278.4,\"5,300.5\",420\n\"5,000\",540.5,255.65,\"1,400\",419.5\n",
    "\"z\n[km]\",\"p [hPa]\",\"T [K]\",\"H2O [ppmv]\",\"CO2 [ppmv]\"\n"
    "\"0\",\"1013,25\",\"288,15\",7750,420\n" ROW_1 ROW_2,
    "z_km,p_hPa,T_K,H2O_ppmv,CO2_ppm\n" ROWS,
    "Height in km , p / hPa , Temp K , water vapour [ppmv] , x_CO2 (\xB5mol/mol)\n" ROWS,
    "z,p,T,H₂O,CO₂\nkm,hPa,K,ppmv,ppmv\n" ROWS,
    "# z [km] p [hPa] T [K] H2O [ppmv] CO2 [ppmv]\n" BLANK_ROWS,
    "# z p T H2O CO2\n# [km] [hPa] [K] [ppmv] [ppmv]\n" BLANK_ROWS,
    "z\u00A0p\u00A0T\u00A0H2O\u00A0CO2\nkm hPa K ppmv ppmv\n--- --- --- --- ---\n" BLANK_ROWS,
    "No.\tCO2 [ppb]\tnote\tT [\xB0"
    "C]\tH2O [%]\tp [Pa]\tz [m]\tT [K]\t\n"
    "1\t420000\tfog, thin\t15\t0.775%\t101325\t0\t288.15\t\n"
    "2\t4.2e5\t\t5.25\t0.53005%\t84560\t1500\t278.4\t\n"
    "3\t419500\t\"a \"\"b\"\"\"\t-17.5\t0.14%\t54050\t5000\t255.65\t\n",
    "H2O,z,p,T,CO2 vmr\n%,km,hPa,K,\n0.775,0,1013.25,288.15,420e-6\n"
    "0.53005,1.5,845.6,278.4,420e-6\n0.14,5,540.5,255.65,419.5e-6\n",
};

START_TEST(untidy_tables_give_the_clean_profile)
{
    Profile clean = text_profile(HEADINGS ROWS, NULL);
    ck_assert(clean.altitude[1] == 1500.0 && clean.pressure[0] == 101325.0);
    ASSERT_CLOSE(fractions(&clean, "H2O")[1], 5300.5e-6, 1e-15);
    Profile untidy = text_profile(same_tables[_i], NULL);
    assert_same_profile(&untidy, &clean, 1e-14);
    fw_profile_free(&clean);
    fw_profile_free(&untidy);
}
END_TEST

START_TEST(units_may_come_from_the_options)
{
    const ColumnUnit units[] = {
        {"Z", "km"}, {"pressure", "hPa"}, {"t", "K"}, {"h2o", "ppmv"}, {"CO2", "ppm"}};
    const AtmosphereOptions options = {.units = units, .unit_count = COUNT_OF(units)};
    Profile clean = text_profile(HEADINGS ROWS, NULL);
    Profile bare = text_profile("z,p,T,H2O,CO2\n" ROWS, &options);
    assert_same_profile(&bare, &clean, 0.0);
    const TestPath path = scratch_text("stated.csv", "z [m],p,T\n0,1000,288\n900,900,280\n");
    assert_file_warns(path.text, &options, "states its unit");
    fw_profile_free(&clean);
    fw_profile_free(&bare);
}
END_TEST

/* Air at 1000 hPa and 20 C, with a dew point of 10 C. Steam tables give vapour pressures of
 * 1228.2 Pa at 10 C and 2339.3 Pa at 20 C. */
static const char *const humidities[][2] = {
    {"dew point [C]", "10"},
    {"Td (K)", "283.15"},
    {"RH [%]", "52.503"},
    {"relative humidity [1]", "0.52503"},
    {"H2O [ppmv]", "12282"},
    {"H2O_ppmv_dry", "12434.7"},
    {"H2O [ppmv dry]", "12434.7"},
    {"H2O [g/kg]", "7.7341"},
    {"mixing ratio_g/kg", "7.7341"},
    {"q [kg kg-1]", "0.0076748"},
    {"specific_humidity_g_kg", "7.6748"},
    {"water vapour pressure [hPa]", "12.282"},
    {"absolute humidity [g/m3]", "9.0778"},
    {"H2O [cm-3]", "3.03456e17"},
};

START_TEST(every_form_of_humidity_agrees)
{
    TextBuffer text = {0};
    fw_buffer_add(&text, "p [hPa],T [C],%s\n1000,20,%s\n990,20,%s\n", humidities[_i][0],
                  humidities[_i][1], humidities[_i][1]);
    Profile profile = text_profile(text.text, NULL);
    ASSERT_CLOSE(fractions(&profile, "H2O")[0], 0.012282, 2e-4);
    free(text.text);
    fw_profile_free(&profile);
}
END_TEST

START_TEST(missing_values_are_filled)
{
    Profile profile = text_profile("z [km],p [hPa],T [K],H2O [ppmv],RH [%],O3 [ppmv]\n"
                                   "-0.1,1012,,,,\n"
                                   "0,1000,290,8000,,NA\n"
                                   "1,,-9999,,,0.04\n"
                                   "2,788,278,2000,,\n"
                                   ",700,272,,50,0.05\n"
                                   "4,612,264,#N/A,,0.06\n",
                                   NULL);
    ck_assert_uint_eq(profile.level_count, 5);
    ASSERT_CLOSE(profile.temperature[1], 284.0, 1e-14);
    ASSERT_CLOSE(fractions(&profile, "H2O")[1], 4000e-6, 1e-14);
    ASSERT_CLOSE(profile.pressure[1], 1e5 * pow(0.788, log(290.0 / 284) / log(290.0 / 278)), 2e-4);
    ASSERT_CLOSE(profile.altitude[3], 2951.0, 2e-3);
    ASSERT_CLOSE(fractions(&profile, "H2O")[3], 0.5 * 562.0 / 7e4, 2e-3);
    ASSERT_CLOSE(fractions(&profile, "O3")[0], 0.04e-6, 1e-14);
    ck_assert_double_le(fractions(&profile, "H2O")[4], fractions(&profile, "H2O")[3]);
    fw_profile_free(&profile);
}
END_TEST

/* Levels of the US Standard Atmosphere 1976, whose lapse rate changes at these heights. */
START_TEST(balance_gives_the_standard_atmosphere)
{
    static const double altitude[] = {0.0, 11019.1, 20063.1, 32161.9};
    static const double pressure[] = {101325.0, 22632.1, 5474.89, 868.019};
    Profile profile = text_profile(
        _i == 0 ? "p [Pa],T [K]\n101325,288.15\n22632.1,216.65\n5474.89,216.65\n868.019,228.65\n"
                : "z [gpm],T [K]\n0,288.15\n11000,216.65\n20000,216.65\n32000,228.65\n",
        NULL);
    for (size_t level = 0; level < 4; level++) {
        ASSERT_CLOSE(profile.altitude[level], altitude[level], 5e-5);
        ASSERT_CLOSE(profile.pressure[level], pressure[level], 2e-4);
    }
    fw_profile_free(&profile);
}
END_TEST

START_TEST(moist_air_is_thicker)
{
    Profile dry = text_profile("p [hPa],T [K]\n1000,300\n900,300\n", NULL);
    Profile moist = text_profile("p [hPa],T [K],q [g/kg]\n1000,300,20\n900,300,20\n", NULL);
    ASSERT_CLOSE(moist.altitude[1] / dry.altitude[1], 1.0 + 0.6078 * 0.02, 1e-5);
    ASSERT_CLOSE(fw_profile_precipitable_water(&moist), 0.02 * 1e4 / STANDARD_GRAVITY, 3e-4);
    fw_error error;
    ASSERT_OK(fw_profile_set_gas(&moist, "H2O", 0.0, &error), error);
    ASSERT_CLOSE(moist.altitude[1], dry.altitude[1], 1e-5);
    fw_profile_free(&dry);
    fw_profile_free(&moist);
}
END_TEST

static const char *const refused[][2] = {
    {"", "empty"},
    {"1,2,3\n4,5,6\n", "heading row"},
    {HEADINGS, "no rows of numbers"},
    {HEADINGS ROW_0, "two or more levels"},
    {"z,p [hPa],T [K]\n0,1000,288\n1,900,280\n", ":1: the column \"z\" has no unit"},
    {"p [hPa],T [K],CO2\n1000,288,400\n900,280,400\n", "atmosphere.units: {CO2: UNIT}"},
    {"p [psi],T [K]\n14,288\n13,280\n", "unknown unit \"psi\""},
    {"Druck [hPa],T [K],O3 [ppm]\n1000,288,1\n900,280,1\n", "unknown: Druck [hPa]"},
    {"z [km],O3 [ppm]\n0,1\n1,1\n", "no temperature"},
    {"p [hPa],T [K]\n101325,288\n90000,280\n", ":2: a pressure of 101325 hPa"},
    {"p [Pa],T [K]\n1013,288\n900,280\n", "hPa labelled Pa"},
    {"p [hPa],T [K]\n1000,288\n0,200\n", ":3: the pressure is 0 Pa"},
    {"p [hPa],T [K]\n1000,15\n500,-20\n", "Celsius given as kelvin"},
    {"p [hPa],T [K]\n1000,25\n900,18\n", "Celsius given as kelvin"},
    {"p [hPa],T [C]\n1000,288\n500,250\n", "kelvin given as Celsius"},
    {"p [hPa],T [K],CO2 [mol/mol]\n1000,288,420\n900,280,420\n", "given as a fraction"},
    {"p [hPa],T [K],N2 [1],O2 [1],N2O [1]\n1000,288,.78,.21,.32\n900,280,.78,.21,.32\n", "add up"},
    {"p [hPa],T [K],RH [1]\n1000,288,80\n900,280,70\n", "per cent given as a fraction"},
    {"p [hPa],T [K],O3 [ppm]\n1000,288,1\n900,280,-1\n", ":3: the amount of O3 is negative"},
    {"z [km],p [hPa],T [K]\n0,1000,288\n5000,540,255\n", "metres labelled km"},
    {"z [m],p [hPa],T [K]\n0,1000,288\n5,540,255\n", "km labelled metres"},
    {"z [km],p [hPa],T [K]\n0,1000,288\n2,790,275\n2.1,850,274\n",
     ":4: pressure rises with altitude (850 hPa at 2.1 km, after 790 hPa at 2 km)"},
    {HEADINGS ROW_0 "1.5,845.6,warm,1,1\n" ROW_2, ":3: \"warm\" in column 3"},
    {HEADINGS "#DIV/0!,1013,288,1,1\n" ROW_1 ROW_2, ":2: \"#DIV/0!\" in column 1"},
    {HEADINGS ROW_0 ROW_1 "5,540.5,25", ":4: the row ends after 3 cells"},
    {HEADINGS "0,1013,25,288,15,7750,420\n" ROW_1, "decimal commas"},
    {"p [hPa]\tT [K]\n1,013\t288\n900\t280\n", "thousands separator"},
    {"p [hPa],T [K],T [C]\n1000,288,30\n900,280,20\n", "repeats an earlier one"},
};

START_TEST(mistakes_are_named)
{
    assert_text_refused(refused[_i][0], refused[_i][1]);
}
END_TEST

static const char *const doubtful[][2] = {
    {"p [hPa],T [K],C02 [ppm]\n1000,288,400\n900,280,400\n", "did you mean \"CO2\""},
    {"p [hPa],T [K],CO2 [ppm]\n1000,288,4e-4\n900,280,4e-4\n", "mole fraction labelled ppm"},
    {"p [hPa],T [K],N2O [1]\n1000,288,0.32\n900,280,0.32\n", "ppm given as a fraction"},
    {"p [hPa],T [K],H2O [%]\n1000,288,60\n900,280,50\n", "twice saturation"},
    {"p [hPa],T [K],RH [%]\n1000,288,0.6\n900,280,0.5\n", "fraction labelled %"},
    {"p [hPa],T [K],O3 [ppm]\n1000,288,\n900,280,\n", "O3 has no value"},
    {"p [hPa],T [K],O3_err\n1000,288,1\n900,280,1\n", "not used: O3_err"},
    {"p [hPa],T [K],Hoehe_m\n1000,288,0\n900,280,900\n", "not used: Hoehe_m"},
    {"p [hPa],T [K],frost point [K]\n1000,288,270\n900,280,265\n", "not used: frost point"},
    {"p [hPa],T [K],Ozon [kg/kg]\n1000,288,1e-7\n900,280,1e-7\n", "not used: Ozon"},
    {"p [hPa],T [K]\n1000,288\n450,250\n", "ends at 450 hPa"},
    {"p [hPa],T [K]\n300,230\n1,270\n", "starts at 300 hPa"},
    {"z [m],p [hPa],T [K]\n0,1000,288\n16400,540,255\n", "hydrostatic"},
    {"p [hPa],T [K]\n1000,288\n85,280\n700,270\n", "sorted"},
    {"p_hPa T_K RH_% wind\n1000 288 60 5\n900 280 12\n", ":3: the row has fewer cells"},
    {"2\n*PRE\n1000 900\n*TEM\n288 280\n*H2O [g/kg]\n5 4\n*END\n",
     ":6: *H2O is labelled [g/kg], but is read in ppmv"},
};

START_TEST(doubts_are_voiced)
{
    const TestPath path = scratch_text("profile.csv", doubtful[_i][0]);
    assert_file_warns(path.text, NULL, doubtful[_i][1]);
}
END_TEST

static const char *const heights[] = {"height AGL [km]",    "z_agl_km",
                                      "height (km a.g.l.)", "Height above ground [km]",
                                      "alt [km] AGL",       "z (km MSL)"};

START_TEST(heights_above_the_ground_are_read_below_any_comments)
{
    TextBuffer text = {0};
    fw_buffer_add(&text, "A title\n");
    for (int line = 0; line < 2000; line++) {
        fw_buffer_add(&text, "# step %d of the history: the pressure, in words, was smoothed\n",
                      line);
    }
    fw_buffer_add(&text, "%s,p [hPa],T [K],wind [m/s]\n0,1000,288,3\n47,1,270,9\n", heights[_i]);
    const TestPath path = scratch_text("profile.csv", text.text);
    free(text.text);
    Profile profile;
    Warnings warnings = {0};
    ck_assert(try_profile(path.text, NULL, &profile, &warnings, NULL) == FW_OK);
    ck_assert(profile.altitude[1] == 47e3 && warnings.count == 0);
    fw_profile_free(&profile);
}
END_TEST

START_TEST(a_reflectance_is_one_minus_the_emissivity)
{
    const TestPath path =
        scratch_text("surface.csv", "wavelength [um],Reflectance (%)\n8,25\n12.5,5\n");
    const SurfaceOptions options = {.emissivity.file = path.text};
    EmissivitySpectrum spectrum;
    fw_error error;
    ASSERT_OK(fw_emissivity_load(&options, &spectrum, NULL, &error), error);
    ck_assert(spectrum.wavenumber[1] == 1250.0 && spectrum.value[1] == 0.75);
    fw_emissivity_free(&spectrum);
    scratch_text("surface.csv", "wavelength [um],sand\n8,0.25\n12.5,0.05\n");
    ASSERT_BAD_INPUT(fw_emissivity_load(&options, &spectrum, NULL, &error), error, "\"sand\"");
}
END_TEST

START_TEST(other_planets_are_allowed)
{
    Profile venus =
        text_profile("z [km],p [hPa],T [K],CO2 [%]\n0,92100,735,96.5\n10,47400,658,96.5\n", NULL);
    Profile mars = text_profile("z [km],p [Pa],T [K],CO2 [%]\n0,610,215,95\n10,240,205,95\n", NULL);
    ck_assert(venus.pressure[0] == 9.21e6 && mars.pressure[0] == 610.0);
    fw_profile_free(&venus);
    fw_profile_free(&mars);
}
END_TEST

START_TEST(long_tables_meet_the_limits)
{
    TextBuffer text = {0};
    fw_buffer_add(&text, "p [Pa],T [K]\n");
    const size_t count = _i == 0 ? MAX_LAYERS + 2 : MAX_PROFILE_LEVELS + 1;
    for (size_t level = 0; level < count; level++) {
        fw_buffer_add(&text, "%zu,250\n", 300000 - level);
    }
    assert_text_refused(text.text, _i == 0 ? "atmosphere.max_levels" : "limit of 200000 rows");
    free(text.text);
}
END_TEST

START_TEST(only_empty_cells_and_remarks_may_pass_the_limit_of_a_row)
{
    char commas[1200] = "";
    memset(commas, ',', sizeof commas - 1);
    TextBuffer padded = {0};
    fw_buffer_add(&padded, "p [hPa],T [K]%s\n1000,288%s\n# a%sb\n900,280\n", commas, commas,
                  commas);
    Profile profile = text_profile(padded.text, NULL);
    ck_assert(profile.level_count == 2 && profile.temperature[0] == 288.0);
    fw_profile_free(&profile);
    free(padded.text);

    TextBuffer wide = {0};
    fw_buffer_add(&wide, "p [hPa],T [K]%sO3 [ppm]\n1000,288%s1\n900,280%s1\n", commas, commas,
                  commas);
    assert_text_refused(wide.text, ":1: the row is past the limit of 1000 cells");
    free(wide.text);
}
END_TEST

/* `expected` is pairs of wavenumber and emissivity. */
static void assert_emissivity(SurfaceOptions options, const double *expected, size_t count)
{
    EmissivitySpectrum spectrum;
    fw_error error;
    ASSERT_OK(fw_emissivity_load(&options, &spectrum, NULL, &error), error);
    ck_assert_uint_eq(spectrum.count, count);
    for (size_t n = 0; n < count; n++) {
        ASSERT_CLOSE(spectrum.wavenumber[n], expected[2 * n], 1e-14);
        ASSERT_CLOSE(spectrum.value[n], expected[2 * n + 1], 1e-14);
    }
    fw_emissivity_free(&spectrum);
}

START_TEST(emissivity_comes_from_a_table_or_pairs)
{
    const TestPath path = scratch_text(
        "sand.csv", "Quartz sand\nWavelength (um);Emissivity (%)\n8;70,5\n10;90\n12,5;98\n");
    const double pairs[] = {1000.0, 0.9, 800.0, 0.98, 1250.0, 0.705};
    const SurfaceOptions forms[] = {{.emissivity.file = path.text},
                                    {.emissivity.pairs = pairs, .emissivity.pair_count = 3}};
    assert_emissivity(forms[_i], (const double[]){800.0, 0.98, 1000.0, 0.9, 1250.0, 0.705}, 3);
}
END_TEST

START_TEST(a_step_in_emissivity_faces_the_same_way_in_any_order)
{
    static const char *const tables[] = {
        "wavelength [um],emissivity\n8,0.5\n10,0.5\n10,0.9\n12.5,0.9\n",
        "wavelength [um],emissivity\n12.5,0.9\n10,0.9\n10,0.5\n8,0.5\n",
        "wavenumber,emissivity\n1250,0.5\n1000,0.5\n1000,0.9\n800,0.9\n"};
    const double expected[] = {800.0, 0.9, 1000.0, 0.9, 1000.0, 0.5, 1250.0, 0.5};
    for (size_t n = 0; n < COUNT_OF(tables); n++) {
        const TestPath path = scratch_text("step.csv", tables[n]);
        assert_emissivity((SurfaceOptions){.emissivity.file = path.text}, expected, 4);
    }
}
END_TEST

START_TEST(a_first_row_of_ones_is_not_taken_for_units)
{
    const TestPath path = scratch_text("ones.csv", "wavelength [um],emissivity\n1,1\n20,0.5\n");
    assert_emissivity((SurfaceOptions){.emissivity.file = path.text},
                      (const double[]){500.0, 0.5, 1e4, 1.0}, 2);
}
END_TEST

START_TEST(gaps_in_emissivity_are_left_out_with_a_warning)
{
    const TestPath path =
        scratch_text("gaps.csv", "wavenumber,emissivity\n800,0.9\n900,NA\n950,\n1000,0.5\n");
    const AtmosphereOptions options = {.surface = {.emissivity.file = path.text}};
    assert_emissivity(options.surface, (const double[]){800.0, 0.9, 1000.0, 0.5}, 2);
    assert_file_warns("tropical", &options, "csv:3: rows that lack a value are left out: 2 of 4");
}
END_TEST

START_TEST(a_wrong_surface_is_refused)
{
    AtmosphereOptions options = {
        .surface = {.emissivity.has_number = true, .emissivity.number = 98.0}};
    assert_file_refused("tropical", &options, "between 0 and 1");
    options.surface = (SurfaceOptions){.has_temperature = true, .temperature = 15.0};
    assert_file_refused("tropical", &options, "Celsius");
    TestPath path = scratch_text("e.csv", "wavelength,emissivity\n8,0.9\n");
    options.surface = (SurfaceOptions){.emissivity.file = path.text};
    assert_file_refused("tropical", &options, "spectral unit");
    scratch_text("e.csv", "800 0.9\n900 1.2\n");
    assert_file_refused("tropical", &options, "e.csv:2: an emissivity of 1.2");
    scratch_text("e.csv", "800 0.9\n900 1\n");
    assert_file_warns("tropical", &options, "wavenumber in cm-1");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, untidy_tables_give_the_clean_profile, 0, COUNT_OF(same_tables));
    tcase_add_test(tests, units_may_come_from_the_options);
    tcase_add_loop_test(tests, every_form_of_humidity_agrees, 0, COUNT_OF(humidities));
    tcase_add_test(tests, missing_values_are_filled);
    tcase_add_loop_test(tests, balance_gives_the_standard_atmosphere, 0, 2);
    tcase_add_test(tests, moist_air_is_thicker);
    tcase_add_loop_test(tests, mistakes_are_named, 0, COUNT_OF(refused));
    tcase_add_loop_test(tests, doubts_are_voiced, 0, COUNT_OF(doubtful));
    tcase_add_loop_test(tests, heights_above_the_ground_are_read_below_any_comments, 0,
                        COUNT_OF(heights));
    tcase_add_test(tests, a_reflectance_is_one_minus_the_emissivity);
    tcase_add_test(tests, other_planets_are_allowed);
    tcase_add_loop_test(tests, long_tables_meet_the_limits, 0, 2);
    tcase_add_test(tests, only_empty_cells_and_remarks_may_pass_the_limit_of_a_row);
    tcase_add_loop_test(tests, emissivity_comes_from_a_table_or_pairs, 0, 2);
    tcase_add_test(tests, a_step_in_emissivity_faces_the_same_way_in_any_order);
    tcase_add_test(tests, a_first_row_of_ones_is_not_taken_for_units);
    tcase_add_test(tests, gaps_in_emissivity_are_left_out_with_a_warning);
    tcase_add_test(tests, a_wrong_surface_is_refused);
}
