/* A planet's radius, from what it is made of. */
#ifndef RP_COMPOSITION_H
#define RP_COMPOSITION_H

/* The radius over that of a rock of the same mass, for these fractions of ice and gas by mass. */
double rp_puffiness(double earth_masses, double ice, double gas);

#endif
