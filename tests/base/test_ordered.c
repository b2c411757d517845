#include <unistd.h>

#include "base/ordered.h"
#include "support/support.h"

enum {
    ITEMS = 300
};

typedef struct {
    uint64_t taken;
    bool disordered;
    uint64_t failing_from, stopping_at;
    atomic_int stop;
    atomic_int begun;
} Tally;

/* Some items are slow, so that the others overtake them and fill the ring. */
static fw_status compute(void *context, uint64_t item, int thread, void *yield, fw_error *error)
{
    (void)thread;
    Tally *tally = context;
    tally->begun++;
    if (item == tally->stopping_at) {
        tally->stop = 1;
    }
    if (item % 100 == 10) {
        usleep(5000);
    }
    *(uint64_t *)yield = item * item;
    return item < tally->failing_from ? FW_OK : BAD_INPUT(error, "item %d", (int)item);
}

static fw_status take(void *context, uint64_t item, const void *yield, fw_error *error)
{
    (void)error;
    Tally *tally = context;
    tally->disordered |= item != tally->taken++ || *(const uint64_t *)yield != item * item;
    return FW_OK;
}

static fw_status run(Tally *tally, int threads, fw_error *error)
{
    const OrderedLoop loop = {0,       ITEMS, sizeof(uint64_t), threads, &tally->stop, tally,
                              compute, take};
    const fw_status status = fw_ordered_loop(&loop, error);
    ck_assert(!tally->disordered);
    return status;
}

START_TEST(items_are_taken_in_order)
{
    Tally tally = {.failing_from = ITEMS, .stopping_at = ITEMS};
    fw_error error;
    ASSERT_OK(run(&tally, _i, &error), error);
    ck_assert_uint_eq(tally.taken, ITEMS);
}
END_TEST

START_TEST(the_first_failure_in_order_is_reported_even_if_it_is_slow)
{
    Tally tally = {.failing_from = 110, .stopping_at = ITEMS};
    fw_error error;
    ASSERT_BAD_INPUT(run(&tally, _i, &error), error, "item 110");
    ck_assert_uint_eq(tally.taken, 110);
}
END_TEST

START_TEST(a_stop_loses_nothing_that_was_begun)
{
    Tally tally = {.failing_from = ITEMS, .stopping_at = 115};
    fw_error error;
    ck_assert_int_eq(run(&tally, _i, &error), FW_FAILED);
    ck_assert_uint_eq(tally.taken, tally.begun);
    ck_assert_uint_gt(tally.taken, 115);
    ck_assert_uint_lt(tally.taken, ITEMS);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, items_are_taken_in_order, 1, 6);
    tcase_add_loop_test(tests, the_first_failure_in_order_is_reported_even_if_it_is_slow, 1, 6);
    tcase_add_loop_test(tests, a_stop_loses_nothing_that_was_begun, 1, 6);
}
