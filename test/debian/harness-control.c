/* Shows that the selftests' harness still tells a failure from a pass once its mapping is private. */
#include "kselftest_harness.h"

TEST(passes) { EXPECT_EQ(1, 1); }
TEST(fails_an_expectation) { EXPECT_EQ(1, 2); }
TEST(fails_an_assertion) { ASSERT_EQ(1, 2); }
TEST_HARNESS_MAIN
