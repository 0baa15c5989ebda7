#ifndef RP_BUILD_AVX512_H
#define RP_BUILD_AVX512_H

extern const struct rp_build rp_avx512_build;

#endif
