/* A cross-section and a spectrum seen from space, from lines and a column held in arrays. */
#include <farwing.h>
#include <stdio.h>

#define POINTS 5

int main(void)
{
    const double position[] = {667.4, 669.7};      /* cm-1 */
    const double intensity[] = {3.0e-19, 0.9e-19}; /* cm-1/(molecule cm-2) */
    const double air_width[] = {0.07, 0.08};       /* cm-1/atm */
    const fw_line_arrays co2 = {.gas = "CO2",
                                .count = 2,
                                .position = position,
                                .intensity = intensity,
                                .air_width = air_width};

    const double pressure[] = {100000, 50000, 10000}; /* Pa */
    const double temperature[] = {288, 252, 217};     /* K */
    const char *const gases[] = {"CO2"};
    const double fractions[] = {420e-6, 420e-6, 420e-6};
    const fw_column column = {.level_count = 3,
                              .pressure = pressure,
                              .temperature = temperature,
                              .gas_count = 1,
                              .gases = gases,
                              .fractions = fractions};

    double wavenumber[POINTS], cross_section[POINTS], brightness[POINTS];
    fw_lines *lines = NULL;
    fw_plan *plan = NULL;
    fw_error error;
    if (fw_lines_create(&co2, 1, &lines, &error) != FW_OK ||
        fw_plan_create(lines, "spectrum: {range: [660, 676], step: 4}", 0, &plan, &error) !=
            FW_OK ||
        fw_plan_cross_section(plan, "CO2", 101325, 288, 420e-6, cross_section, &error) != FW_OK ||
        fw_plan_spectra(plan, &column, NULL, NULL, brightness, &error) != FW_OK) {
        fprintf(stderr, "%s\n", error.message);
        fw_plan_destroy(plan);
        fw_lines_destroy(lines);
        return 1;
    }
    fw_plan_wavenumbers(plan, wavenumber);
    for (int i = 0; i < POINTS; i++) {
        printf("%.0f cm-1  %.3e cm2  %.1f K\n", wavenumber[i], cross_section[i], brightness[i]);
    }
    fw_plan_destroy(plan);
    fw_lines_destroy(lines);
    return 0;
}
