#ifndef RP_BUILD_NEON_H
#define RP_BUILD_NEON_H

extern const struct rp_build rp_neon_build;

#endif
