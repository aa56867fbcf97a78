// Prints every bit of many x87 results, in each rounding mode.

#include <fenv.h>
#include <math.h>
#include <stdio.h>

static void print_results(long double x) {
  printf("%La %La %La %La %La\n", x / 3, sqrtl(x), fmodl(x, 0.7L), rintl(x), x * x - 1);
  printf("%La %La %La %La\n", sinl(x), cosl(x), tanl(x), atan2l(x, 3));
  printf("%La %La %La %La\n", logl(x), log1pl(x), expm1l(x), powl(x, 1.7L));
  printf("%a %a %lld %x\n", (double)x, (float)x, llrintl(x), fetestexcept(FE_ALL_EXCEPT));
}

int main(void) {
  static const int modes[] = {FE_TONEAREST, FE_DOWNWARD, FE_UPWARD, FE_TOWARDZERO};
  static volatile long double values[] = {0, 1e-4940L, 1e-40L, 0.1L, -2.5L, 700, 1e18L, INFINITY};
  for (unsigned mode = 0; mode < sizeof modes / sizeof *modes; ++mode) {
    fesetround(modes[mode]);
    for (unsigned i = 0; i < sizeof values / sizeof *values; ++i) {
      feclearexcept(FE_ALL_EXCEPT);
      print_results(values[i]);
    }
  }
  return 0;
}
