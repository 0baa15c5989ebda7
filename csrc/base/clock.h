/* Wall time, for slicing long work so that Ctrl-C is seen. */
#ifndef RP_CLOCK_H
#define RP_CLOCK_H

/* Seconds on a monotonic clock. */
double rp_now(void);

#endif
