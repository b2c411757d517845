#include <stdio.h>
#include <stdlib.h>

#include "optics/rayleigh.h"
#include "optics/scattering.h"
#include "support/support.h"

/* Table 3 of Bodhaine et al. (1999). */
START_TEST(the_cross_section_is_the_published_one)
{
    ASSERT_CLOSE(fw_rayleigh_cross_section(1e7 / 300.0), 5.6525e-26, 5e-4);
    ASSERT_CLOSE(fw_rayleigh_cross_section(1e7 / 550.0), 4.5105e-27, 5e-4);
    ASSERT_CLOSE(fw_rayleigh_cross_section(1e7 / 1000.0), 4.0132e-28, 5e-4);
}
END_TEST

START_TEST(the_cross_section_is_near_lblrtms)
{
    TestPath path;
    if (!shared_file("reference/lblrtm-continua/dry-air-1013hPa-288K.csv", &path)) {
        return;
    }
    FILE *file = fopen(path.text, "r");
    char line[256];
    ck_assert(file != NULL && fgets(line, sizeof line, file) != NULL);
    while (fgets(line, sizeof line, file) != NULL) {
        char *next = NULL;
        const double wavenumber = strtod(line, &next);
        ASSERT_CLOSE(fw_rayleigh_cross_section(wavenumber), strtod(next + 1, NULL),
                     wavenumber < 33000.0 ? 0.015 : 0.08);
    }
    (void)fclose(file);
}
END_TEST

/* Chandrasekhar's form, with gamma = rho / (2 - rho). */
START_TEST(the_phase_function_is_rayleighs_with_depolarisation)
{
    Layer layer = {.air_column = 2e25};
    const LayerScattering air = fw_rayleigh_layer(&(Layers){.count = 1, .layer = &layer}, 0);
    const double gamma = 0.0279 / (2.0 - 0.0279);
    for (int i = -2; i <= 2; i++) {
        const double cosine = 0.5 * i;
        ASSERT_CLOSE(fw_phase_function(&air, cosine),
                     0.75 * (1 + 3 * gamma + (1 - gamma) * cosine * cosine) / (1 + 2 * gamma),
                     1e-12);
    }
    ck_assert_double_eq(air.amount, 2e25);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_cross_section_is_the_published_one);
    tcase_add_test(tests, the_cross_section_is_near_lblrtms);
    tcase_add_test(tests, the_phase_function_is_rayleighs_with_depolarisation);
}
