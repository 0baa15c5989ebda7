#include "gap.h"

#include "rebound_pebbles.h"

double rp_gap_depth(double q, double aspect, double alpha) { return gap_depth(gap_parameter(q, aspect, alpha)); }

double rp_gap_profile(double x, double q, double aspect, double alpha) { return gap_profile_at(x, q, aspect, alpha); }
