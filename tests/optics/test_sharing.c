#include "optics/sharing.h"
#include "support/support.h"

enum {
    LAYERS = 4,
    GASES = 3,
    MOST_STATES = 4
};

typedef struct {
    double warming;      /* K, of the upper two layers */
    double scale[GASES]; /* of H2O, CO2 and O3 */
} Change;

static void make_slabs(Change change, Slabs *slabs)
{
    static char names[GASES][GAS_NAME_SIZE] = {"H2O", "CO2", "O3"};
    const Spectroscopy spectroscopy = {.gases = (const char *[]){"H2O", "CO2", "O3"},
                                       .gas_count = GASES};
    double fraction[] = {0.01 * change.scale[0], 4e-4 * change.scale[1], 1e-6 * change.scale[2]};
    Layer layer[LAYERS];
    for (int l = 0; l < LAYERS; l++) {
        layer[l] = (Layer){.pressure = 1e5 / (l + 1),
                           .temperature = 250 + (l >= 2 ? change.warming : 0),
                           .air_column = 1e24,
                           .fraction = fraction};
    }
    const Layers layers = {LAYERS, LAYERS, layer, GASES, names};
    fw_error error;
    ASSERT_OK(fw_slabs_create(&spectroscopy, &layers, LAYERS, slabs, &error), error);
    for (int l = 0; l < LAYERS; l++) {
        slabs->slabs[l].floor = 0.01;
    }
}

/* The parts must add up to the state's own columns, within its floor. */
static void check_member(const Family *family, const Member *member, const Slabs *state)
{
    for (size_t l = 0; l < LAYERS; l++) {
        double floor = 0;
        bool has_own = false;
        for (size_t gas = 0; gas < GASES; gas++) {
            double column = member->own.slabs[l].column[gas];
            has_own |= column > 0;
            for (size_t part = 0; part < family->part_count; part++) {
                column +=
                    member->factor[part * LAYERS + l] * family->parts[part].slabs[l].column[gas];
            }
            ck_assert(fabs(column - state->slabs[l].column[gas]) <= 1e-12 * column);
        }
        for (size_t part = 0; part < family->part_count; part++) {
            floor += member->factor[part * LAYERS + l] * family->parts[part].slabs[l].floor;
        }
        floor += has_own ? member->own.slabs[l].floor : 0;
        ck_assert(floor <= state->slabs[l].floor * (1 + 1e-12));
    }
}

static size_t count_filled(const Slabs *slabs)
{
    size_t count = 0;
    for (size_t i = 0; i < LAYERS * GASES; i++) {
        count += slabs->column[i] > 0;
    }
    return count;
}

/* How many layers of single gases have their lines summed. */
static size_t count_work(const Change *changes, size_t count, double allowance)
{
    Slabs states[MOST_STATES];
    for (size_t s = 0; s < count; s++) {
        make_slabs(changes[s], &states[s]);
    }
    const SharingRequest request = {states, count, GASES, (double[]){5, 0.4, 0.4}, NULL, allowance};
    Sharing sharing;
    fw_error error;
    ASSERT_OK(fw_sharing_create(&request, &sharing, &error), error);
    size_t work = 0;
    for (const Family *family = sharing.families; family < sharing.families + sharing.count;
         family++) {
        for (size_t part = 0; part < family->part_count; part++) {
            work += count_filled(&family->parts[part]);
        }
        for (const Member *m = family->members; m < family->members + family->member_count; m++) {
            check_member(family, m, &states[m->state]);
            work += count_filled(&m->own);
        }
    }
    fw_sharing_free(&sharing);
    for (size_t s = 0; s < count; s++) {
        fw_slabs_free(&states[s]);
    }
    return work;
}

START_TEST(scaling_a_trace_gas_costs_nothing)
{
    const Change changes[] = {{0, {1, 1, 1}}, {0, {1, 2, 1}}, {0, {1, 4, 3}}, {0, {1, 0, 1}}};
    ck_assert_uint_eq(count_work(changes, 4, 1e-3), LAYERS * GASES);
}
END_TEST

START_TEST(a_gas_whose_widths_change_is_summed_again)
{
    const Change moist[] = {{0, {1, 1, 1}}, {0, {1.5, 1, 1}}};
    ck_assert_uint_eq(count_work(moist, 2, 1e-3), LAYERS * (GASES + 1));
    const Change doubled[] = {{0, {1, 1, 1}}, {0, {1, 2, 1}}};
    ck_assert_uint_eq(count_work(doubled, 2, 1e-6), LAYERS * (GASES + 1));
}
END_TEST

START_TEST(a_gas_that_the_first_state_lacks_is_summed_for_the_other)
{
    const Change changes[] = {{0, {1, 0, 1}}, {0, {1, 1, 2}}};
    ck_assert_uint_eq(count_work(changes, 2, 1e-3), LAYERS * GASES);
}
END_TEST

START_TEST(only_the_layers_that_warm_are_summed_again)
{
    const Change changes[] = {{0, {1, 1, 1}}, {0.1, {1, 2, 1}}};
    ck_assert_uint_eq(count_work(changes, 2, 1e-3), (LAYERS + 2) * GASES);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, scaling_a_trace_gas_costs_nothing);
    tcase_add_test(tests, a_gas_whose_widths_change_is_summed_again);
    tcase_add_test(tests, a_gas_that_the_first_state_lacks_is_summed_for_the_other);
    tcase_add_test(tests, only_the_layers_that_warm_are_summed_again);
}
