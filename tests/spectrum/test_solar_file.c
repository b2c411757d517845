#include <stdlib.h>

#include "base/array.h"
#include "spectrum/solar_file.h"
#include "support/support.h"

static SolarSpectrum load(const char *path, size_t warning_count)
{
    fw_error error;
    Warnings warnings = {0};
    SolarSpectrum spectrum;
    ASSERT_OK(fw_solar_spectrum_load(path, &spectrum, &warnings, &error), error);
    ck_assert_uint_eq(warnings.count, warning_count);
    fw_warnings_free(&warnings);
    return spectrum;
}

START_TEST(published_spectra_have_their_published_totals)
{
    static const struct {
        const char *name;
        double total;
        size_t warnings;
    } files[] = {{"data/solar/mean-ssi_nrl2.nc", 1361.03, 0},
                 {"data/solar/e490_00a.dat", 1366.1, 0},
                 {"data/solar/kurucz-nrlssi2-1cm.csv", 1360.9, 0},
                 {"data/solar/solar.kurucz.rad.1cm-1binned.full_disk.asc", 1368.6, 1}};
    TestPath path;
    if (shared_file(files[_i].name, &path)) {
        SolarSpectrum spectrum = load(path.text, files[_i].warnings);
        ASSERT_CLOSE(spectrum.total, files[_i].total, 2e-4);
        fw_solar_spectrum_free(&spectrum);
    }
}
END_TEST

/* 2 W m-2 nm-1 at 500 nm is 0.05 W m-2 (cm-1)-1 at 20,000 cm-1. */
START_TEST(every_spelling_of_a_unit_gives_the_same_sun)
{
    static const char *const texts[] = {
        "wavelength [nm],irradiance [W m-2 nm-1]\n400,1\n500,2\n600,1\n",
        "irradiance [W m-2 nm-1],wavelength [nm]\n1,400\n2,500\n1,600\n",
        "Wvlgth nm,Etr W*m-2*nm-1,Global tilt W*m-2*nm-1\n400,1,0\n500,2,0\n600,1,0\n",
        "# The sun\n# nm   mW/(m2 nm)\n600 1000\n500 2000\n400 1000\n",
        "λ (µm);E (Wm⁻²µm⁻¹)\n0,4;1000\n0,5;2000\n0,6;1000\n",
        "Angstrom\tuW/cm^2/nm\n4000\t100\n5000\t200\n6000\t100\n",
        "wavenumber,solar [W/(cm2 cm-1)]\n19000,1e-6\n20000,5e-6\n21000,1e-6\n",
        "wavelength,wavenumber,flux\nnm,cm-1,W/m2/nm\n400,25000,1\n500,20000,2\n625,16000,1\n",
    };
    SolarSpectrum spectrum = load(scratch_text("sun.txt", texts[_i]).text, 0);
    ASSERT_CLOSE(fw_irradiance_at(&spectrum.given, 20000.0), 0.05, 1e-9);
    ck_assert_double_eq(spectrum.total, SOLAR_CONSTANT); /* it is only a part of the sun */
    fw_solar_spectrum_free(&spectrum);
}
END_TEST

START_TEST(bad_files_are_refused)
{
    static const char *const cases[][2] = {
        {"400 1\n500 2\n", "units are not stated"},
        {"nm,photons/cm2/s/nm\n400,1e14\n500,2e14\n", "units are not stated"},
        {"nm,W/m2/sr/nm\n400,1\n500,2\n", "units are not stated"},
        {"nm,W/m2/nm\n400,1\n500,-999\n600,1\n", "sun.txt:3:"},
        {"nm,W/m2/nm\n400,1\n500,\n600,1\n", "sun.txt:3:"},
        {"nm,W/m2/nm\n400,1\n600,1\n500,1\n700,1\n", "500 follows 600"},
        {"nm,W/m2/nm\n400,1\n", "two points"},
        {"nm,W/cm2/nm\n400,1000\n500,2000\n", "check its units"},
    };
    fw_error error;
    SolarSpectrum spectrum;
    ASSERT_BAD_INPUT(
        fw_solar_spectrum_load(scratch_text("sun.txt", cases[_i][0]).text, &spectrum, NULL, &error),
        error, cases[_i][1]);
    fw_solar_spectrum_free(&spectrum);
}
END_TEST

START_TEST(the_black_body_has_the_solar_constant)
{
    SolarSpectrum spectrum = load(NULL, 0);
    double sum = 0.0;
    for (int step = 0; step < 20000; step++) {
        sum += 10.0 * fw_irradiance_at(&spectrum.given, 10.0 * step + 5.0);
        if (step == 19 || step == 1999) {
            ASSERT_CLOSE(fw_irradiance_between(&spectrum.given, 0.0, 10.0 * (step + 1)), sum, 1e-3);
        }
    }
    ASSERT_CLOSE(sum, 1361.0, 1e-7);
    ASSERT_CLOSE(spectrum.total, 1361.0, 1e-12);
}
END_TEST

START_TEST(smoothing_keeps_the_light_of_solar_lines)
{
    TextBuffer text = {0};
    fw_buffer_add(&text, "wavenumber [cm-1],irradiance [W m-2 (cm-1)-1]\n");
    for (int i = 0; i <= 1000; i++) {
        fw_buffer_add(&text, "%.2f,%g\n", 13000 + 0.01 * i, i == 437 ? 0.0 : 0.07);
    }
    SolarSpectrum spectrum = load(scratch_text("fine.csv", text.text).text, 0);
    const Sunlight sun = {.spectrum = &spectrum, .scale = 2.0};
    ck_assert_double_eq_tol(fw_sunlight_resolved(&sun, 13004.37), 0.0, 1e-9);
    ASSERT_CLOSE(fw_sunlight_irradiance(&sun, 13004.0), 2.0 * 0.07 * 0.99, 1e-9);
    ASSERT_CLOSE(fw_irradiance_between(&spectrum.smoothed, 13000.0, 13010.0), 0.07 * 9.99, 1e-9);
    fw_solar_spectrum_free(&spectrum);
    free(text.text);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, published_spectra_have_their_published_totals, 0, 4);
    tcase_add_loop_test(tests, every_spelling_of_a_unit_gives_the_same_sun, 0, 8);
    tcase_add_loop_test(tests, bad_files_are_refused, 0, 8);
    tcase_add_test(tests, the_black_body_has_the_solar_constant);
    tcase_add_test(tests, smoothing_keeps_the_light_of_solar_lines);
}
