/* A growable array of records, and a sum that keeps its rounding errors. */
#ifndef RP_ARRAY_H
#define RP_ARRAY_H

#include <stdbool.h>
#include <stddef.h>

#include "export.h"

#define RP_CACHE_LINE 64

struct rp_array {
    void *data;
    size_t count, capacity, item_size;
};

#define RP_ARRAY_OF(type) ((struct rp_array){.item_size = sizeof(type)})

#define RP_EACH(type, item, array) \
    for (type *item = (array).data, *item##_end = item ? item + (array).count : item; item < item##_end; item++)

/* Makes room for `extra` more items. Returns false, with nothing changed, if memory is short. */
bool rp_array_reserve(struct rp_array *array, size_t extra);

/* Appends `n` items, not initialized, and returns the first; or NULL if memory is short. */
RP_EXPORT void *rp_array_extend(struct rp_array *array, size_t n);

void rp_array_erase(struct rp_array *array, size_t index);

/* Gives memory back once most of it is unused. */
void rp_array_trim(struct rp_array *array);

void rp_array_free(struct rp_array *array);

/* Kahan summation: sum[0] is the total, and sum[1] what rounding has kept out of it. */
static inline void rp_accumulate(double sum[2], double term) {
    const double corrected = term + sum[1], total = sum[0] + corrected;
    sum[1] = corrected - (total - sum[0]);
    sum[0] = total;
}

#endif
