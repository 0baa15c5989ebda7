#ifndef RP_BUILD_BASELINE_H
#define RP_BUILD_BASELINE_H

extern const struct rp_build rp_baseline_build;

#endif
