#include "array.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define SMALL 64

static bool reallocate(struct rp_array *array, size_t capacity) {
    /* Linux grants more than it has, and kills the process when the pages are touched. */
    const double bytes = (double)capacity * (double)array->item_size;
    if (bytes > 1e8 && bytes > (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE) / 2) return false;
    void *data = realloc(array->data, capacity * array->item_size);
    if (!data) return false;
    array->data = data;
    array->capacity = capacity;
    return true;
}

bool rp_array_reserve(struct rp_array *array, size_t extra) {
    const size_t needed = array->count + extra, roomy = array->capacity + array->capacity / 4 + 8;
    if (needed < extra) return false;
    return (array->data && needed <= array->capacity) || reallocate(array, needed > roomy ? needed : roomy);
}

void *rp_array_extend(struct rp_array *array, size_t n) {
    if (!rp_array_reserve(array, n)) return NULL;
    array->count += n;
    return (char *)array->data + (array->count - n) * array->item_size;
}

void rp_array_erase(struct rp_array *array, size_t index) {
    char *item = (char *)array->data + index * array->item_size;
    memmove(item, item + array->item_size, (--array->count - index) * array->item_size);
}

void rp_array_trim(struct rp_array *array) {
    if (array->capacity > 2 * array->count + SMALL) reallocate(array, array->count + SMALL);
}

void rp_array_free(struct rp_array *array) {
    free(array->data);
    *array = (struct rp_array){.item_size = array->item_size};
}
