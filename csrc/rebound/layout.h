/* Describes our records to Python, which builds its NumPy types from this and so cannot drift
 * out of step. Also the offsets in REBOUND's structures that this build assumes. */
#ifndef RP_LAYOUT_H
#define RP_LAYOUT_H

#include <stddef.h>
#include <stdint.h>

#include "base/export.h"

struct rp_field {
    const char *record, *name; /* an empty name gives the record's size */
    const char *type;          /* a NumPy type code */
    size_t offset, size;
};

struct rp_enumerator {
    const char *enumeration, *name;
    int64_t value;
};

/* Each ends with an entry of zeros. */
RP_EXPORT extern const struct rp_field rp_layout[];
RP_EXPORT extern const struct rp_enumerator rp_enumerators[];

#endif
