/* Making and freeing a plugin. */
#ifndef RP_LIFETIME_H
#define RP_LIFETIME_H

#include "plugin.h"

RP_EXPORT struct rp_plugin *rp_create(const struct rp_host *host, const struct rp_disk *disk,
                                      const struct rp_build *build, int64_t n_threads);
RP_EXPORT void rp_destroy(struct rp_plugin *plugin);

#endif
