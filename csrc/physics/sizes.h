/* A power law of pebble sizes, dN/ds ~ s^-slope from 0 up to a largest, as a few classes. */
#ifndef RP_SIZES_H
#define RP_SIZES_H

#include <math.h>

#define RP_SIZE_CLASSES 16

struct rp_size_class {
    double size; /* over the largest */
    double mass; /* its share of the surface density */
};

/* Gauss-Legendre points in the square root of the mass below a size. The slope must be under 4. */
static inline struct rp_size_class rp_size_class(int i, double slope) {
    static const double points[RP_SIZE_CLASSES] = {0.005299532504, 0.02771248846, 0.06718439881, 0.1222977958,
                                                   0.1910618778,   0.2709916112,  0.3591982246,  0.4524937451,
                                                   0.5475062549,   0.6408017754,  0.7290083888,  0.8089381222,
                                                   0.8777022042,   0.9328156012,  0.9722875115,  0.9947004675};
    static const double weights[RP_SIZE_CLASSES] = {0.01357622971, 0.03112676197, 0.04757925584, 0.06231448563,
                                                    0.07479799441, 0.0845782597,  0.09130170752, 0.09472530523,
                                                    0.09472530523, 0.09130170752, 0.0845782597,  0.07479799441,
                                                    0.06231448563, 0.04757925584, 0.03112676197, 0.01357622971};
    return (struct rp_size_class){pow(points[i], 2 / (4 - slope)), 2 * points[i] * weights[i]};
}

#endif
