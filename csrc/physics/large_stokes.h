/* Huang & Ormel (2023): the efficiency for Stokes numbers above 1, in the units of formula.h. */
#ifndef RP_LARGE_STOKES_H
#define RP_LARGE_STOKES_H

#include "rebound_pebbles.h" /* declares rp_efficiency_large_stokes */

#endif
