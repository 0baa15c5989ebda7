#ifndef RP_BUILD_AVX2_H
#define RP_BUILD_AVX2_H

extern const struct rp_build rp_avx2_build;

#endif
