#include <stdlib.h>

#include "base/constants.h"
#include "spectrum/response.h"
#include "support/support.h"

typedef double Spectrum(double coordinate);

/* Smooths a spectrum sampled evenly in the unit, in chunks. The caller frees the means. */
static double *smooth(const SpectralResponse *response, Spectrum *spectrum, double step,
                      size_t chunk_size)
{
    const ResponseRange range = fw_response_input_range(response);
    const size_t count = (size_t)ceil((range.high - range.low) / step - 1e-6) + 1;
    const size_t outputs = fw_response_axis(response).count;
    double *wavenumber = malloc(count * sizeof(double));
    for (size_t i = 0; i < count; i++) {
        const size_t index = fw_spectral_is_wavelength(range.unit) ? count - 1 - i : i;
        wavenumber[i] = fw_spectral_to_wavenumber(range.unit, range.low + step * (double)index);
    }
    double *sums = calloc(2 * outputs, sizeof(double));
    Block block = {0};
    fw_error error;
    for (size_t first = 0; first < count; first += chunk_size) {
        const size_t end = first + chunk_size < count ? first + chunk_size : count;
        const ResponseChunk chunk = {wavenumber + first, end - first,
                                     wavenumber[first > 0 ? first - 1 : 0],
                                     wavenumber[end < count ? end : end - 1], NULL};
        ASSERT_OK(fw_block_shape(&block, 1, chunk.count, false, &error), error);
        for (size_t i = 0; i < chunk.count; i++) {
            fw_block_set(&block, 0, i,
                         spectrum(fw_spectral_from_wavenumber(range.unit, chunk.wavenumber[i])));
        }
        const OutputSpan span = fw_response_span(response, &chunk);
        double *partial = calloc(2 * span.count + 1, sizeof(double));
        const Isa isa = (Isa)(first / chunk_size % (fw_isa_widest() + 1));
        ASSERT_OK(fw_response_add(response, isa, &chunk, &block, partial, &error), error);
        for (size_t i = 0; i < 2 * span.count; i++) {
            sums[2 * span.first + i] += partial[i];
        }
        free(partial);
    }
    for (size_t j = 0; j < outputs; j++) {
        sums[j] = sums[2 * j + 1] / sums[2 * j];
    }
    fw_block_free(&block);
    free(wavenumber);
    return sums;
}

static SpectralResponse *instrument(InstrumentOptions options, SpectralUnit unit, double low,
                                    double high)
{
    SpectralResponse *response = NULL;
    fw_error error;
    ASSERT_OK(
        fw_response_for_instrument(&options, (ResponseRange){unit, low, high}, &response, &error),
        error);
    return response;
}

/* Of an instrument's output, in the range's unit. Outputs ascend in wavenumber. */
static double coordinate(const SpectralResponse *response, double low, size_t output)
{
    const bool reversed = fw_spectral_is_wavelength(fw_response_input_range(response).unit);
    const size_t steps = reversed ? fw_response_axis(response).count - 1 - output : output;
    return low + fw_response_axis(response).step * (double)steps;
}

static double constant(double x)
{
    (void)x;
    return 0.7;
}

/* Of unit area, and far narrower than the instruments. */
static double line(double x)
{
    return exp(-pow((x - 1000.123) / 0.004, 2)) / (0.004 * SQRT_PI);
}

#define WAVE 0.83 /* cycles for each unit */
static double wave(double x)
{
    return 1.0 + cos(2.0 * PI * WAVE * x);
}

static double sinc(double x)
{
    return sin(PI * x) / (PI * x);
}

static InstrumentOptions shape_case(int index, TestPath *table)
{
    *table = scratch_text("triangle.txt", "-0.5 0\n-0.3 0.8\n0 2\n0.125 1.5\n0.5 0\n");
    const InstrumentOptions cases[] = {
        {.shape = "gaussian", .width = 0.5},
        {.shape = "Boxcar", .width = 0.5},
        {.shape = "triangle", .width = 0.5},
        {.shape = "file", .file = table->text, .step = 0.25},
        {.shape = "sinc", .max_path_difference = 2.0},
    };
    return cases[index];
}

enum {
    SHAPE_CASES = 5
};

START_TEST(a_constant_stays_constant_even_where_the_reach_passes_zero)
{
    TestPath table;
    SpectralResponse *response = instrument(shape_case(_i, &table), SPECTRAL_WAVENUMBER, 0.1, 6.0);
    ck_assert_double_gt(fw_response_input_range(response).low, 0.0);
    double *mean = smooth(response, constant, 0.003, 777);
    for (size_t j = 0; j < fw_response_axis(response).count; j++) {
        ASSERT_CLOSE(mean[j], 0.7, 1e-11);
    }
    free(mean);
    fw_response_destroy(response);
}
END_TEST

START_TEST(a_line_keeps_its_area)
{
    TestPath table;
    SpectralResponse *response =
        instrument(shape_case(_i, &table), SPECTRAL_WAVENUMBER, 930.0, 1070.0);
    double *mean = smooth(response, line, 0.002, 20011);
    double area = 0.0;
    for (size_t j = 0; j < fw_response_axis(response).count; j++) {
        area += mean[j] * fw_response_axis(response).step;
    }
    ASSERT_CLOSE(area, 1.0, 1e-5);
    free(mean);
    fw_response_destroy(response);
}
END_TEST

/* A wave comes out times the instrument's Fourier transform, at the range's ends as elsewhere. */
START_TEST(a_wave_is_damped_by_the_fourier_transform_for_any_chunks)
{
    const double x = 0.5 * WAVE;
    const double damping[] = {exp(-PI * PI * x * x / (4.0 * M_LN2)), sinc(x), pow(sinc(x), 2),
                              pow(sinc(x), 2), 1.0};
    static const SpectralUnit units[] = {SPECTRAL_WAVENUMBER, SPECTRAL_GHZ, SPECTRAL_NANOMETRE};
    static const size_t chunk_sizes[] = {11, 1000, 100000};
    TestPath table;
    const InstrumentOptions options = shape_case(_i, &table);
    for (size_t k = 0; k < COUNT_OF(units); k++) {
        const bool is_sinc = options.max_path_difference > 0.0;
        SpectralResponse *response = instrument(options, units[is_sinc ? 0 : k], 800.0, 805.0);
        ck_assert_uint_eq(fw_response_axis(response).count, 21);
        ck_assert(fw_response_has_lobes(response) == is_sinc);
        double *mean = smooth(response, wave, is_sinc ? 0.02 : 0.0013, chunk_sizes[k]);
        for (size_t j = 0; j < 21; j++) {
            const double ripple = wave(coordinate(response, 800.0, j)) - 1.0;
            ck_assert_double_eq_tol(mean[j], 1.0 + damping[_i] * ripple, 1e-5);
        }
        free(mean);
        fw_response_destroy(response);
    }
}
END_TEST

START_TEST(a_sinc_stops_waves_beyond_its_path_difference)
{
    const InstrumentOptions options = {.shape = "sinc", .max_path_difference = 0.95 * WAVE};
    SpectralResponse *response = instrument(options, SPECTRAL_WAVENUMBER, 800.0, 805.0);
    double *mean = smooth(response, wave, 0.01, 5000);
    for (size_t j = 0; j < fw_response_axis(response).count; j++) {
        ck_assert_double_eq_tol(mean[j], 1.0, 1e-3);
    }
    free(mean);
    fw_response_destroy(response);
}
END_TEST

/* A wave in the spectrum is one point of the interferogram, so the window multiplies it. */
START_TEST(an_apodisation_damps_a_wave_by_its_window)
{
    static const char *const names[] = {"hamming", "norton-beer-weak", "Norton-Beer",
                                        "norton-beer-strong"};
    static const double widths[] = {1.5, 1.2, 1.4, 1.6}; /* over the sinc's */
    for (int part = 1; part < 5; part++) {
        const double u = 0.2 * part;
        const double s = 1.0 - u * u;
        const double window[] = {0.54 + 0.46 * cos(PI * u),
                                 0.384093 - 0.087577 * s + 0.703484 * s * s,
                                 0.152442 - 0.136176 * s + 0.983734 * s * s,
                                 0.045335 + 0.554883 * s * s + 0.399782 * pow(s, 4)};
        const InstrumentOptions options = {.apodisation = names[_i],
                                           .max_path_difference = WAVE / u};
        SpectralResponse *response = instrument(options, SPECTRAL_WAVENUMBER, 800.0, 801.0);
        double *mean = smooth(response, wave, 0.005, 5000);
        for (size_t j = 0; j < fw_response_axis(response).count; j++) {
            const double ripple = wave(coordinate(response, 800.0, j)) - 1.0;
            ck_assert_double_eq_tol(mean[j], 1.0 + window[_i] * ripple, 1e-5);
        }
        free(mean);
        fw_response_destroy(response);
    }
    const InstrumentOptions by_width = {.apodisation = names[_i], .width = 1.2067};
    SpectralResponse *response = instrument(by_width, SPECTRAL_WAVENUMBER, 800.0, 801.0);
    ASSERT_CLOSE(fw_response_axis(response).step, 1.0 / widths[_i], 5e-3);
    fw_response_destroy(response);
}
END_TEST

START_TEST(named_instruments_have_their_own_channels)
{
    static const struct {
        const char *name;
        double first, step;
        size_t count;
    } cases[] = {{"iasi", 645.0, 0.25, 8461},
                 {"CrIS", 650.0, 0.625, 3041},
                 {"aeri", 520.23685, 0.4821472, 5185}};
    const InstrumentOptions options = {.shape = cases[_i].name};
    SpectralResponse *response = instrument(options, SPECTRAL_WAVENUMBER, 100.1, 4000.0);
    ck_assert_uint_eq(fw_response_axis(response).count, cases[_i].count);
    ASSERT_CLOSE(fw_response_axis(response).step, cases[_i].step, 1e-6);
    ASSERT_CLOSE(fw_response_input_range(response).low, cases[_i].first - 256 * cases[_i].step,
                 1e-6);
    fw_response_destroy(response);

    response = instrument(options, SPECTRAL_WAVENUMBER, 799.99, 803.0);
    const double first = ceil(799.99 / cases[_i].step) * fw_response_axis(response).step;
    const double x = PI * 0.5 * WAVE;
    const double window = _i == 0 ? exp(-x * x / (4.0 * M_LN2)) : (WAVE < 0.5 / cases[_i].step);
    double *mean = smooth(response, wave, 0.005, 5000);
    for (size_t j = 0; j < fw_response_axis(response).count; j++) {
        const double ripple = wave(coordinate(response, first, j)) - 1.0;
        ck_assert_double_eq_tol(mean[j], 1.0 + window * ripple, 1e-3);
    }
    free(mean);
    fw_response_destroy(response);
}
END_TEST

static double line_in_micrometres(double wavelength)
{
    return line(1e4 / wavelength);
}

START_TEST(a_sinc_is_one_of_wavenumber_whatever_the_unit)
{
    const InstrumentOptions options = {.shape = "sinc", .max_path_difference = 4.0};
    SpectralResponse *response = instrument(options, SPECTRAL_MICROMETRE, 9.99, 10.01);
    double *mean = smooth(response, line_in_micrometres, 2e-5, 5000);
    for (size_t j = 0; j < fw_response_axis(response).count; j++) {
        const double offset = 1e4 / coordinate(response, 9.99, j) - 1000.123;
        ck_assert_double_eq_tol(mean[j], 8.0 * sinc(8.0 * offset), 0.01);
    }
    free(mean);
    fw_response_destroy(response);
}
END_TEST

START_TEST(a_narrow_line_comes_out_with_the_tables_shape)
{
    const TestPath table = scratch_text("skew.csv", "offset,response\n1.5,0\n0,1\n-0.5,0\n");
    const InstrumentOptions options = {.file = table.text, .step = 0.25};
    SpectralResponse *response =
        instrument(options, _i == 0 ? SPECTRAL_WAVENUMBER : SPECTRAL_NANOMETRE, 998.0, 1003.0);
    double *mean = smooth(response, line, 0.001, 999);
    for (size_t j = 0; j < fw_response_axis(response).count; j++) {
        const double offset = coordinate(response, 998.0, j) - 1000.123;
        ck_assert_double_eq_tol(mean[j], fmax(0.0, fmin(1.0 + 2.0 * offset, 1.0 - offset / 1.5)),
                                1e-6);
    }
    free(mean);
    fw_response_destroy(response);
}
END_TEST

START_TEST(a_table_may_name_its_unit_in_any_usual_way)
{
    static const char *const tables[] = {"offset [GHz],response\n-30,0\n0,1\n30,0\n",
                                         "offset,response\nGHz,1\n-30,0\n0,1\n30,0\n",
                                         "offset_GHz,response\n-30,0\n0,1\n30,0\n",
                                         "offset in GHz,response\n-30,0\n0,1\n30,0\n",
                                         "offset [GHz],gain\n-30,0\n0,1\n30,0\n",
                                         "x_GHz,response\n\n-30,0\n0,1\n30,0\n",
                                         "x,y\nGHz,1\n-30,0\n0,1\n30,0\n",
                                         "# x (GHz) y\n-30 0\n0 1\n30 0\n",
                                         "number,offset [GHz],response\n0,-30,0\n1,0,1\n2,30,0\n"};
    for (size_t i = 0; i < COUNT_OF(tables); i++) {
        const TestPath table = scratch_text("table.csv", tables[i]);
        SpectralResponse *response =
            instrument((InstrumentOptions){.file = table.text}, SPECTRAL_WAVENUMBER, 100.0, 200.0);
        ASSERT_CLOSE(fw_response_input_range(response).high, 200.0 + 30.0 / 29.9792458, 1e-12);
        fw_response_destroy(response);
    }
}
END_TEST

START_TEST(a_title_does_not_set_a_tables_unit)
{
    static const char *const tables[] = {"Line at 532 nm, measured\n-3,0\n0,1\n3,0\n",
                                         "Slit (measured),band A\n-3,0\n0,1\n3,0\n",
                                         "Filter for the GHz\n-3,0\n0,1\n3,0\n"};
    for (size_t i = 0; i < COUNT_OF(tables); i++) {
        const TestPath table = scratch_text("table.csv", tables[i]);
        SpectralResponse *response =
            instrument((InstrumentOptions){.file = table.text}, SPECTRAL_WAVENUMBER, 100.0, 200.0);
        ASSERT_CLOSE(fw_response_input_range(response).high, 203.0, 1e-12);
        fw_response_destroy(response);
    }
}
END_TEST

static double steep(double x)
{
    return exp(-0.02 * x);
}

START_TEST(bins_start_at_the_low_end_and_the_last_may_be_short)
{
    const ResponseRange range = {_i == 0 ? SPECTRAL_WAVENUMBER : SPECTRAL_NANOMETRE, 400.0, 5404.0};
    SpectralResponse *response = NULL;
    fw_error error;
    ASSERT_OK(fw_response_for_average(10.0, range, &response, &error), error);
    ck_assert_uint_eq(fw_response_axis(response).count, 501);
    double *mean = smooth(response, steep, 0.07, 1000000);
    for (size_t j = 0; j <= 500; j++) {
        const double low = 400.0 + 10.0 * (double)(_i == 0 ? j : 500 - j);
        const double high = fmin(low + 10.0, 5404.0);
        ASSERT_CLOSE(mean[j], (steep(low) - steep(high)) / (0.02 * (high - low)), 1e-5);
    }
    free(mean);
    fw_response_destroy(response);
}
END_TEST

START_TEST(bad_instruments_are_refused_by_key)
{
    static const struct {
        InstrumentOptions options;
        const char *words;
    } cases[] = {
        {{.width = 1.0}, "shape is missing"},
        {{.shape = "gauss", .width = 1.0}, "choose from gaussian, boxcar"},
        {{.shape = "gaussian"}, "needs `width`"},
        {{.shape = "boxcar", .width = -1.0}, "instrument.width is -1"},
        {{.shape = "triangle", .max_path_difference = 1.0}, "needs `width`"},
        {{.shape = "sinc", .width = 1.0, .max_path_difference = 1.0}, "no other key"},
        {{.shape = "sinc", .width = 1.0}, "no one width in um"},
        {{.shape = "iasi"}, "evenly spaced in cm-1"},
        {{.shape = "cris", .width = 1.0}, "its own size"},
        {{.shape = "iasi", .apodisation = "hamming"}, "not for iasi"},
        {{.apodisation = "hann", .max_path_difference = 1.0}, "choose from none, hamming"},
        {{.shape = "file"}, "needs `file`"},
        {{.shape = "file", .file = "no such table"}, "no such table"},
        {{.shape = "boxcar", .width = 1.0, .step = 1e-12}, "above the limit"},
    };
    const ResponseRange range = {SPECTRAL_MICROMETRE, 8.0, 12.0};
    SpectralResponse *response = NULL;
    fw_error error;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        ASSERT_BAD_INPUT(fw_response_for_instrument(&cases[i].options, range, &response, &error),
                         error, cases[i].words);
    }
    ASSERT_BAD_INPUT(fw_response_for_average(0.0, range, &response, &error), error, "average");
}
END_TEST

START_TEST(bad_tables_are_refused_with_the_place)
{
    static const char *const cases[][2] = {
        {"0 1\n", "at least two"},
        {"-1 0\n0 1\n0 2\n1 0\n", "table.txt:3"},
        {"-1 0\n0 x\n1 0\n", "table.txt:2"},
        {"-1 0\n0 0\n1 0\n", "area"},
        {"0 1\n1 0.4\n2 0\n", "only one side"},
        {"-2 0\n-1 0.4\n-0.1 1\n", "only one side"},
        {"999 0\n1000 1\n1001 0\n", "offsets"},
        {"offset_MHz,response\n-1,0\n0,1\n1,0\n", "MHz"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const TestPath table = scratch_text("table.txt", cases[i][0]);
        SpectralResponse *response = NULL;
        fw_error error;
        ASSERT_BAD_INPUT(fw_response_for_instrument(&(InstrumentOptions){.file = table.text},
                                                    (ResponseRange){SPECTRAL_WAVENUMBER, 8.0, 12.0},
                                                    &response, &error),
                         error, cases[i][1]);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, an_apodisation_damps_a_wave_by_its_window, 0, 4);
    tcase_add_loop_test(tests, named_instruments_have_their_own_channels, 0, 3);
    tcase_add_loop_test(tests, a_constant_stays_constant_even_where_the_reach_passes_zero, 0,
                        SHAPE_CASES);
    tcase_add_loop_test(tests, a_line_keeps_its_area, 0, SHAPE_CASES);
    tcase_add_loop_test(tests, a_wave_is_damped_by_the_fourier_transform_for_any_chunks, 0,
                        SHAPE_CASES);
    tcase_add_test(tests, a_sinc_stops_waves_beyond_its_path_difference);
    tcase_add_test(tests, a_sinc_is_one_of_wavenumber_whatever_the_unit);
    tcase_add_loop_test(tests, a_narrow_line_comes_out_with_the_tables_shape, 0, 2);
    tcase_add_test(tests, a_table_may_name_its_unit_in_any_usual_way);
    tcase_add_test(tests, a_title_does_not_set_a_tables_unit);
    tcase_add_loop_test(tests, bins_start_at_the_low_end_and_the_last_may_be_short, 0, 2);
    tcase_add_test(tests, bad_instruments_are_refused_by_key);
    tcase_add_test(tests, bad_tables_are_refused_with_the_place);
}
