#include "base/block.h"
#include "base/block_kernel.h"
#include "support/support.h"

START_TEST(every_kernel_adds_a_scaled_row)
{
    const bool single = _i == 1;
    fw_error error;
    for (Isa isa = ISA_PORTABLE; isa <= fw_isa_widest(); isa++) {
        Block block = {0};
        ASSERT_OK(fw_block_shape(&block, 2, 37, single, &error), error);
        for (size_t i = 0; i < block.count; i++) {
            fw_block_set(&block, 0, i, 1.0);
            fw_block_set(&block, 1, i, (double)i);
        }
        KERNEL_SELECT(fw_block_add_scaled, isa, single)
        (fw_block_row(&block, 0), fw_block_row(&block, 1), 0.5, block.count);
        for (size_t i = 0; i < block.count; i++) {
            ck_assert_double_eq(fw_block_get(&block, 0, i), 1.0 + 0.5 * (double)i);
        }
        fw_block_free(&block);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_kernel_adds_a_scaled_row, 0, 2);
}
