/* Marks the functions that Python calls. All else but rebound_pebbles.h is hidden. */
#ifndef RP_EXPORT
#define RP_EXPORT __attribute__((visibility("default")))
#endif
