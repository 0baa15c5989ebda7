#ifndef RP_BUILD_SCALAR_H
#define RP_BUILD_SCALAR_H

extern const struct rp_build rp_scalar_build;

#endif
