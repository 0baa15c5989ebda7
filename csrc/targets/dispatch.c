/* Lists the builds of the vector code that this processor can run. */
#include "physics/export.h"
#include "swarm/span.h"

extern const struct rp_target rp_scalar_target, rp_baseline_target, rp_avx2_target, rp_avx512_target;

/* The fastest is number 0. Returns NULL past the last. */
RP_EXPORT const struct rp_target *rp_available_target(size_t number) {
    const struct rp_target *targets[4];
    size_t n = 0;
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq")) targets[n++] = &rp_avx512_target;
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) targets[n++] = &rp_avx2_target;
#endif
    targets[n++] = &rp_baseline_target;
    targets[n++] = &rp_scalar_target;
    return number < n ? targets[number] : NULL;
}

RP_EXPORT const char *rp_target_name(const struct rp_target *target) { return target->name; }

RP_EXPORT bool rp_formula_arrays(const struct rp_target *target, const char *name, int n_inputs,
                                 const double *const *inputs, unsigned varying, size_t n, double *results) {
    return target->formula(name, n_inputs, inputs, varying, n, results);
}
