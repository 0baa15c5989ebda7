#include "names.h"

#include <stdio.h>
#include <string.h>

#include "errors.h"

bool rp_name_body(struct rp_run *run, struct rp_body *body, const char *name) {
    if (!name || (body->name && strcmp(name, rp_name_of(run, body)) == 0)) return true;
    char serial[24];
    const size_t start = (size_t)snprintf(serial, sizeof serial, "%lld ", (long long)body->serial);
    const size_t size = strlen(name) + 1;
    char *entry = rp_array_extend(&run->names, start + size);
    if (!entry) return rp_fail_for_memory(run);
    memcpy(entry, serial, start);
    memcpy(entry + start, name, size);
    body->name = run->names.count - size;
    return true;
}

/* FNV-1a. */
uint64_t rp_hash_of_name(const char *name) {
    if (!name) return 0;
    uint64_t hash = 14695981039346656037u;
    for (; *name; name++) hash = (hash ^ (unsigned char)*name) * 1099511628211u;
    return hash ? hash : 1;
}
