/* As much of Criterion as the suite uses, for conda-forge, which lacks it. */
#ifndef TESTS_WITHOUT_CRITERION_H
#define TESTS_WITHOUT_CRITERION_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <string.h>

void add_test(const char *name, void (*body)(void));
/* After a failure, prints the place and the message, if that is not empty. */
bool check_that(bool holds, const char *file, int line, const char *format, ...);
_Noreturn void end_test(bool skipped);

#define Test(suite, name)                                                                          \
    static void suite##_##name##_body(void);                                                       \
    __attribute__((constructor)) static void suite##_##name##_add(void) {                          \
        add_test(#suite "/" #name, suite##_##name##_body);                                         \
    }                                                                                              \
    static void suite##_##name##_body(void)

/* Each takes a message after its operands, so an empty one is added. */
#define CHECK_ONE(holds, ...) check_that(holds, __FILE__, __LINE__, __VA_ARGS__)
#define CHECK_NOT(fails, ...) CHECK_ONE(!(fails), __VA_ARGS__)
#define CHECK_TWO(sign, a, b, ...) CHECK_ONE((a)sign(b), __VA_ARGS__)
#define CHECK_TEXT(a, b, ...) CHECK_ONE(strcmp(a, b) == 0, __VA_ARGS__)
#define CHECK_NEAR(a, b, slack, ...) CHECK_ONE(fabs((a) - (b)) <= (slack), __VA_ARGS__)
#define OR_END(check) ((check) ? (void)0 : end_test(false))

#define cr_expect(...) (void)CHECK_ONE(__VA_ARGS__, "")
#define cr_expect_not(...) (void)CHECK_NOT(__VA_ARGS__, "")
#define cr_expect_null(...) (void)CHECK_NOT(__VA_ARGS__, "")
#define cr_expect_eq(...) (void)CHECK_TWO(==, __VA_ARGS__, "")
#define cr_expect_neq(...) (void)CHECK_TWO(!=, __VA_ARGS__, "")
#define cr_expect_lt(...) (void)CHECK_TWO(<, __VA_ARGS__, "")
#define cr_expect_leq(...) (void)CHECK_TWO(<=, __VA_ARGS__, "")
#define cr_expect_gt(...) (void)CHECK_TWO(>, __VA_ARGS__, "")
#define cr_expect_geq(...) (void)CHECK_TWO(>=, __VA_ARGS__, "")
#define cr_expect_float_eq(...) (void)CHECK_NEAR(__VA_ARGS__, "")
#define cr_expect_str_eq(...) (void)CHECK_TEXT(__VA_ARGS__, "")
#define cr_expect_str_empty(...) (void)CHECK_TEXT("", __VA_ARGS__, "")
#define cr_assert(...) OR_END(CHECK_ONE(__VA_ARGS__, ""))
#define cr_assert_not_null(...) OR_END(CHECK_ONE(__VA_ARGS__, ""))
#define cr_assert_eq(...) OR_END(CHECK_TWO(==, __VA_ARGS__, ""))
#define cr_assert_fail(...) OR_END(CHECK_ONE(false, __VA_ARGS__, ""))
#define cr_skip_test(...) end_test(true)

#endif
