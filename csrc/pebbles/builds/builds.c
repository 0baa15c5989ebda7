#include "builds.h"

#include "avx2.h"
#include "avx512.h"
#include "baseline.h"
#include "neon.h"
#include "scalar.h"

const struct rp_build *rp_available_build(size_t number) {
    const struct rp_build *builds[4];
    size_t n = 0;
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq")) builds[n++] = &rp_avx512_build;
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) builds[n++] = &rp_avx2_build;
#elif defined(__aarch64__)
    builds[n++] = &rp_neon_build;
#endif
    builds[n++] = &rp_baseline_build;
    builds[n++] = &rp_scalar_build;
    return number < n ? builds[number] : NULL;
}

const char *rp_target_name(const struct rp_build *build) { return build->name; }

bool rp_formula_arrays(const struct rp_build *build, const char *name, int n_inputs, const double *const *inputs,
                       unsigned varying, size_t n, double *results) {
    return build->formula(name, n_inputs, inputs, varying, n, results);
}
