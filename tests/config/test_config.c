#include <stdlib.h>

#include "base/constants.h"
#include "base/number.h"
#include "config/config.h"
#include "support/support.h"

#define SPECTRUM "spectrum: {range: [500, 850]}\n"
#define MINIMAL SPECTRUM "atmosphere: {profile: us-standard}\n"

static const char EVERY_KEY[] =
    "lines: [hitran/, Builtin, 'a \"b\" \\ \xc3\xa9: #1.par']\n"
    "gases: [h2o, co2, NO, CFC-11, Novec]\n"
    "spectrum: {range: [500, 850.5], step: 1e-3, unit: cm-1}\n"
    "tolerance: 1e-5\n"
    "method: Direct\n"
    "atmosphere:\n"
    "  profile: [tropical, extra.atm]\n"
    "  units: {z: km, y: hPa}\n"
    "  set: {co2: 420ppm, NO: 2 ppb, novec: 1 ppt}\n"
    "  dry: yes\n"
    "  above: midlatitude-summer\n"
    "  columns: [0, 5, 9]\n"
    "  experiment: 2\n"
    "  max_levels: 60\n"
    "surface: {temperature: 15 C, emissivity: [[500, 0.9], [900, 1]]}\n"
    "model: rosenkranz\n"
    "coupling: {groups: [100, 900], scale: 1.005, strongest: 50}\n"
    "doppler: true\n"
    "dicke: 0.01\n"
    "speed_dependence: lines\n"
    "cutoff: 20\n"
    "pedestal: false\n"
    "per_gas: {CO2: {coupling: {groups: window}, dicke: lines}}\n"
    "continuum: mt-ckd.nc\n"
    "continuum_closure: true\n"
    "cia: N2-N2.cia\n"
    "cross_sections: {Novec: n.xsc, F11: [F11AT1, F11AT2]}\n"
    "paths:\n"
    "  - {name: 'null', type: nadir}\n"
    "  - {name: '1e3', type: zenith, observer: 0.32 km, angle: 30}\n"
    "  - {type: limb, tangent: 20 km, refraction: false}\n"
    "  - {name: \"a\\tb\\u2028\", type: cell, length: 10 cm, pressure: 1 atm, temperature: 296,\n"
    "     vmr: {CO2: 1 %}}\n"
    "instrument: {shape: sinc, max_path_difference: 1.03 cm, step: 0.25}\n"
    "fluxes: {angles: 4, bands: 200}\n"
    "scenarios:\n"
    "  - {name: low, set: {CO2: 284.3 ppm}}\n"
    "  - {scale: {CH4: 2}, warming: 4 K, humidity: fixed-relative, experiment: 0}\n"
    "climate: {adjust: stratosphere, feedback: true}\n"
    "output: {file: out.nc, variables: [radiance, optical_depth, forcing]}\n";

static fw_status try_read(const char *text, const char *setting, Config **config, fw_error *error)
{
    const TestPath path = scratch_text("run.yaml", text);
    const ConfigSource source = {
        .path = path.text, .settings = &(Setting){setting, NULL}, .setting_count = setting != NULL};
    setenv("FARWING_DATA", scratch_path("downloads").text, 1);
    return fw_config_read(&source, config, error);
}

static Config *read_with(const char *text, const char *setting)
{
    Config *config = NULL;
    fw_error error;
    ASSERT_OK(try_read(text, setting, &config, &error), error);
    return config;
}

static void check_every_key(const Config *config)
{
    ck_assert_str_eq(config->lines[1], "builtin");
    ck_assert_str_eq(config->lines[2], scratch_path("a \"b\" \\ \xc3\xa9: #1.par").text);
    ck_assert_str_eq(config->gases[2], "NO");
    ck_assert_str_eq(config->gases[3], "CFC11");
    ck_assert(config->spectrum.high == 850.5 && config->spectrum.step == 1e-3);
    ck_assert(config->tolerance == 1e-5 && config->method == METHOD_DIRECT);

    const AtmosphereOptions *air = &config->atmosphere;
    ck_assert_str_eq(air->profiles[0], "tropical");
    ck_assert_str_eq(air->profiles[1], scratch_path("extra.atm").text);
    ck_assert_str_eq(air->units[1].column, "y");
    ck_assert_str_eq(air->above, "midlatitude-summer");
    ck_assert_str_eq(air->set[2].gas, "Novec");
    ASSERT_CLOSE(air->set[0].amount, 420e-6, 1e-15);
    ck_assert(air->basis == AMOUNTS_DRY && air->columns[2] == 9 && air->column_count == 3);
    ck_assert(air->experiment == 2 && air->max_levels == 60 && air->surface.has_temperature);
    ASSERT_CLOSE(air->surface.temperature, 288.15, 1e-15);
    ck_assert(air->surface.emissivity.pair_count == 2 && air->surface.emissivity.pairs[1] == 0.9);

    const ModelOptions *ozone = fw_config_model(config, "O3");
    const ModelOptions *carbon = fw_config_model(config, "CO2");
    ck_assert(ozone->groups == GROUPS_EDGES && ozone->edges[1] == 900 && ozone->strongest == 50);
    ck_assert(ozone->dicke.value == 0.01 && ozone->cutoff == 20 && !ozone->pedestal);
    ck_assert(carbon->kind == MODEL_ROSENKRANZ && carbon->scale == 1.005);
    ck_assert(carbon->groups == GROUPS_WINDOW && carbon->dicke.from_lines);
    ck_assert(carbon->speed_dependence.from_lines);
    ck_assert(config->tables.continuum == CONTINUUM_MT_CKD && config->tables.cia_count == 1);
    ck_assert(config->tables.continuum_closure);
    ck_assert_str_eq(config->tables.cross_sections[2].gas, "CFC11");

    const PathOptions *paths = config->paths;
    ck_assert_str_eq(paths[0].name, "null");
    ck_assert_str_eq(paths[2].name, "limb");
    ck_assert_str_eq(paths[3].name, "a\tb\xe2\x80\xa8");
    ck_assert(!paths[0].has_observer && paths[1].has_observer && paths[1].angle == 30);
    ck_assert(paths[1].observer == 320 && paths[2].tangent == 20e3 && paths[2].straight);
    ck_assert(paths[3].length == 0.1 && paths[3].pressure == 101325);
    ck_assert(paths[3].amounts[0].amount == 0.01);
    ck_assert(config->has_instrument && config->instrument.max_path_difference == 1.03);
    ck_assert(config->fluxes.angles == 4 && config->fluxes.band_count == 2);
    ck_assert(config->fluxes.band_edges[1] == 700 && config->fluxes.band_edges[2] == 850.5);

    const Scenario *second = &config->scenarios[1];
    ck_assert_str_eq(second->name, "scenario-1");
    ck_assert(second->has_experiment && !config->scenarios[0].has_experiment);
    ck_assert(second->scale[0].amount == 2 && second->warming == 4);
    ck_assert(second->humidity == HUMIDITY_FIXED_RELATIVE && config->adjust && config->feedback);
    ck_assert_uint_eq(config->variable_count, 2);
    ck_assert_str_eq(config->variables[0], "radiance");
    ck_assert_str_eq(config->variables[1], "optical_depth");
}

START_TEST(every_key_is_read_and_survives_being_written)
{
    fw_error error;
    Config *config = read_with(EVERY_KEY, NULL);
    check_every_key(config);
    ck_assert_str_eq(config->output_file, scratch_path("out.nc").text);
    char *first = NULL;
    char *second = NULL;
    ASSERT_OK(fw_config_write(config, false, &first, &error), error);
    Config *again = NULL;
    ASSERT_OK(fw_config_read(&(ConfigSource){.text = first}, &again, &error), error);
    check_every_key(again);
    ck_assert_ptr_null(again->output_file);
    ASSERT_OK(fw_config_write(again, false, &second, &error), error);
    ck_assert_str_eq(first, second);
    free(first);
    free(second);
    fw_config_destroy(config);
    fw_config_destroy(again);
}
END_TEST

START_TEST(defaults_are_the_documented_ones)
{
    Config *config = read_with(MINIMAL "tolerance:\n", NULL);
    ck_assert_str_eq(config->lines[0], scratch_path("downloads").text);
    ck_assert(config->tolerance == 1e-3 && config->method == METHOD_FAST);
    ck_assert(config->model.kind == MODEL_AUTO && config->gases == NULL);
    ck_assert(config->path_count == 1 && config->paths[0].kind == PATH_NADIR);
    ck_assert(config->scenario_count == 1 && !config->has_fluxes && !config->has_instrument);
    ck_assert(config->tables.continuum == CONTINUUM_NONE && !config->paths[0].microwave);
    fw_config_destroy(config);

    config = read_with(MINIMAL "climate: {feedback: true}\n", NULL);
    ck_assert(config->has_fluxes && config->fluxes.angles == 3);
    ck_assert(config->path_count == 0 && config->variable_count == 0);
    fw_config_destroy(config);

    config = read_with(MINIMAL "paths: [{}, {}, {name: nadir-1}]\n", "spectrum.unit=GHz");
    ck_assert_str_eq(config->paths[0].name, "nadir");
    ck_assert_str_eq(config->paths[1].name, "nadir-1-1");
    ck_assert(config->paths[0].microwave);
    fw_config_destroy(config);
}
END_TEST

START_TEST(water_pairs_with_its_continuum_unless_its_model_is_named)
{
    Config *config = read_with(MINIMAL "continuum: c.nc\nmodel: voigt\ndicke: 0.01\n", NULL);
    ck_assert(fw_config_model(config, "H2O")->kind == MODEL_TRUNCATED);
    ck_assert(fw_config_model(config, "H2O")->dicke.value == 0);
    ck_assert(fw_config_model(config, "CO2")->kind == MODEL_VOIGT);
    fw_config_destroy(config);

    config = read_with(MINIMAL "continuum: c.nc\n", "per_gas.water.cutoff=30");
    ck_assert(fw_config_model(config, "H2O")->kind == MODEL_TRUNCATED);
    ck_assert(fw_config_model(config, "H2O")->cutoff == 30);
    fw_config_destroy(config);

    config = read_with(MINIMAL "continuum: c.nc\n", "per_gas.h2o.model=voigt");
    ck_assert(fw_config_model(config, "H2O")->kind == MODEL_VOIGT);
    fw_config_destroy(config);

    config = read_with(MINIMAL "continuum: rosenkranz98\n", NULL);
    ck_assert(fw_config_model(config, "H2O")->kind == MODEL_AUTO);
    fw_config_destroy(config);
}
END_TEST

START_TEST(settings_reach_every_kind_of_key)
{
    static const char *const spellings[] = {"paths.1.angle=30", "paths[1].angle=30",
                                            "paths.sky.angle= 30"};
    for (size_t i = 0; i < COUNT_OF(spellings); i++) {
        Config *config =
            read_with(MINIMAL "paths: [{name: top}, {name: sky, type: zenith}]", spellings[i]);
        ck_assert(config->paths[0].angle == 0 && config->paths[1].angle == 30);
        fw_config_destroy(config);
    }
    const char *amounts = SPECTRUM "atmosphere: {profile: tropical, set: {CO2: 0.1, O3: 0}}";
    Config *config = read_with(amounts, "atmosphere.set.co2=0.2");
    ck_assert(config->atmosphere.set_count == 2 && config->atmosphere.set[0].amount == 0.2);
    fw_config_destroy(config);

    config = read_with(amounts, "atmosphere.set.CO2=null");
    ck_assert(config->atmosphere.set_count == 1 && config->atmosphere.set[0].amount == 0);
    fw_config_destroy(config);

    config = read_with(MINIMAL "fluxes: true", "fluxes.angles=5");
    ck_assert(config->has_fluxes && config->fluxes.angles == 5);
    fw_config_destroy(config);

    config = read_with(MINIMAL, "spectrum.points=[667.5, 700]");
    ck_assert(config->spectrum.point_count == 2 && config->spectrum.high == 0);
    fw_config_destroy(config);

    config = read_with(MINIMAL "lines: a.par", "lines.1=b.par");
    char *working = realpath(".", NULL);
    char *expected = fw_format_new("%s/b.par", working);
    ck_assert_str_eq(config->lines[0], scratch_path("a.par").text);
    ck_assert_str_eq(config->lines[1], expected);
    free(working);
    free(expected);
    fw_config_destroy(config);
}
END_TEST

START_TEST(null_for_a_key_that_was_not_given_changes_nothing)
{
    static const char *const cases[][2] = {
        {MINIMAL, "fluxes.bands=null"},
        {MINIMAL "fluxes: false", "fluxes.angles=null"},
        {MINIMAL, "instrument.width=null"},
        {SPECTRUM
         "paths: {type: cell, length: 1 m, pressure: 1 atm, temperature: 296, vmr: {N2: 1}}",
         "atmosphere.set.CO2=null"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Config *config = read_with(cases[i][0], cases[i][1]);
        ck_assert(!config->has_fluxes && !config->has_instrument && config->path_count == 1);
        fw_config_destroy(config);
    }
}
END_TEST

START_TEST(aliases_and_merge_keys_are_expanded)
{
    Config *config = read_with(MINIMAL "paths:\n"
                                       "  - &sky {name: a, type: zenith, angle: 10}\n"
                                       "  - {<<: *sky, name: b}\n"
                                       "  - {angle: 50, <<: [*sky], name: c}\n",
                               "paths.0.angle=20");
    ck_assert(config->paths[1].kind == PATH_ZENITH && config->paths[2].kind == PATH_ZENITH);
    ck_assert(config->paths[0].angle == 20 && config->paths[1].angle == 10);
    ck_assert(config->paths[2].angle == 50);
    fw_config_destroy(config);
}
END_TEST

static const struct {
    const char *text, *setting, *words;
} mistakes[] = {
    {"", NULL, "run.yaml: spectrum needs a range"},
    {"just words", NULL, "run.yaml:1: this is not a configuration"},
    {SPECTRUM, NULL, "needs atmosphere.profile"},
    {"\nspectrum:\n  stepp: 1", NULL,
     "run.yaml:3: unknown key \"spectrum.stepp\"; did you mean \"step\"?"},
    {MINIMAL "step: 1", NULL, "run.yaml:3: unknown key \"step\"; it belongs under \"spectrum\""},
    {MINIMAL "surface: {tolerance: 1}", NULL, "it belongs at the top level"},
    {"spectrum: {range: [1, 2], step:0.1}", NULL, "a colon and a blank"},
    {"spectrum: {range: [1, 2], step: 0,1}", NULL, "decimals with a point"},
    {MINIMAL "tolerance: 0,001", NULL, "decimals with a point"},
    {MINIMAL "tolerance: 0.5", NULL, "run.yaml:3: tolerance: must lie between 1e-08 and 0.01"},
    {MINIMAL "tolerance: .nan", NULL, "is not a number"},
    {MINIMAL "tolerance: 1e-3\ntolerance: 1e-4", NULL,
     "run.yaml:4: the key \"tolerance\" is given"},
    {MINIMAL "surface:\n\ttemperature: 280", NULL, "indent with spaces"},
    {"lines:\xc2\xa0x.par\n" MINIMAL, NULL, "no-break spaces"},
    {"```yaml\n" MINIMAL "```", NULL, "remove the ``` lines"},
    {MINIMAL "gases: [CO2\nmethod: fast", NULL, "from line 3"},
    {MINIMAL "---\nmethod: fast", NULL, "run.yaml:3: a second document"},
    {MINIMAL "gases: &a [*a]", NULL, "no finished anchor"},
    {MINIMAL "gases: [CO2, C02]", NULL, "run.yaml:3: gases.1: "},
    {MINIMAL "gases: [CO2, co2]", NULL, "CO2 is listed twice"},
    {MINIMAL "method: fats", NULL, "did you mean \"fast\"?"},
    {MINIMAL "doppler: maybe", NULL, "must be true or false"},
    {MINIMAL "new_key: 1\nversion: 2", NULL, "upgrade farwing"},
    {MINIMAL "dicke: 0.01", NULL, "rosenkranz"},
    {MINIMAL "per_gas:\n  CO2: {speed_dependence: 0.1}", NULL, "run.yaml:4: per_gas.CO2: "},
    {MINIMAL "coupling: {groups: [900, 100]}", NULL, "ascending"},
    {MINIMAL "paths: [{type: limb}]", NULL, "needs its tangent"},
    {MINIMAL "paths: [{tangent: 5 km}]", NULL, "type nadir has no tangent"},
    {MINIMAL "paths: [{type: limb, tangent: 20}]", NULL, "unit"},
    {MINIMAL "paths: [{name: a}, {name: a}]", NULL, "two paths have the name \"a\""},
    {MINIMAL "paths: []", NULL, "nothing to store"},
    {MINIMAL "scenarios: [{scale: {CO2: -1}}]", NULL, "cannot be negative"},
    {MINIMAL "cross_sections: {F11: a, CFC-11: b}", NULL, "are one gas"},
    {MINIMAL "output: {variables: [radiance, sadiance]}", NULL, "variables.1: unknown value"},
    {MINIMAL "output: {variables: [flux_up]}", NULL, "needs \"fluxes: true\""},
    {MINIMAL "fluxes: {bands: 1e-9}", NULL, "bands; the limit"},
    {MINIMAL "fluxes: true", "spectrum.points=[700]", "need spectrum.range"},
    {MINIMAL "instrument: {shape: boxcar}", "spectrum.average=1", "cannot go with"},
    {"spectrum: {range: [1, 2], points: [1]}", NULL, "cannot go with single points"},
    {"spectrum:\n  step: 1\n  range: [850, 500]", NULL, "run.yaml:3: spectrum.range is reversed"},
    {"spectrum: {points: []}", NULL, "the list is empty"},
    {"spectrum: {points: [1], average: 1}", NULL, "cannot go with single points"},
    {MINIMAL, "spectrum.step=-1", "must be above zero"},
    {MINIMAL, "spectrum.step=0", "--set: spectrum.step: must be above zero"},
    {MINIMAL, "atmosphere.set.CO2=420", "write \"420 ppm\""},
    {MINIMAL, "atmosphere.set.CO2=-1 ppm", "CO2 is negative"},
    {MINIMAL, "atmosphere.set={CO2: 1e-4, co2: 2e-4}", "CO2 is given twice"},
    {MINIMAL, "atmosphere.columns=[1.5]", "whole number"},
    {MINIMAL, "surface.temperature=-5", "Celsius"},
    {MINIMAL, "surface.emissivity=98", "between 0 and 1"},
    {MINIMAL, "paths.3.angle=1", "has no entry \"3\""},
    {MINIMAL, "tolerence=null", "--set: unknown key \"tolerence\""},
    {MINIMAL, "fluxs.bands=null", "--set: unknown key \"fluxs\""},
    {MINIMAL, "tolerance", "is not KEY=VALUE"},
    {MINIMAL, "tolerance=", "has no value"},
};

START_TEST(mistakes_are_named_with_their_place)
{
    for (size_t i = 0; i < COUNT_OF(mistakes); i++) {
        Config *config = NULL;
        fw_error error;
        ASSERT_BAD_INPUT(try_read(mistakes[i].text, mistakes[i].setting, &config, &error), error,
                         mistakes[i].words);
        ck_assert_ptr_null(config);
        ck_assert(try_read(mistakes[i].text, mistakes[i].setting, &config, NULL) == FW_BAD_INPUT);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, every_key_is_read_and_survives_being_written);
    tcase_add_test(tests, defaults_are_the_documented_ones);
    tcase_add_test(tests, water_pairs_with_its_continuum_unless_its_model_is_named);
    tcase_add_test(tests, settings_reach_every_kind_of_key);
    tcase_add_test(tests, null_for_a_key_that_was_not_given_changes_nothing);
    tcase_add_test(tests, aliases_and_merge_keys_are_expanded);
    tcase_add_test(tests, mistakes_are_named_with_their_place);
}
