/* The efficiency of a 0.1 Earth-mass planet over eccentricity, from C.
 *
 *   INCLUDE=$(python -c "import rebound_pebbles as rp; print(rp.get_include())")
 *   LIBRARY=$(python -c "import rebound_pebbles as rp; print(rp.get_library())")
 *   cc -I"$INCLUDE" formula_from_c.c "$LIBRARY" -Wl,-rpath,"${LIBRARY%/*}" -o formula_from_c
 *   ./formula_from_c
 */
#include <rebound_pebbles.h>
#include <stdio.h>

int main(void) {
    const double q = 3e-7, eta = 1e-3, stokes = 0.01, radius_ratio = 2.4e-5;
    const double alpha = 1e-4, aspect = 0.033, inc = 0;
    const int vertical_only = 0, saturate = 1;

    printf("%5s %14s %14s\n", "e", "2D", "3D");
    for (int i = 0; i <= 5; i++) {
        const double e = 0.02 * i;
        printf("%5.2f %14.6e %14.6e\n", e, rp_efficiency_2d(q, eta, stokes, e, radius_ratio, saturate),
               rp_efficiency_3d(q, eta, stokes, alpha, aspect, e, inc, radius_ratio, vertical_only, saturate));
    }
    return 0;
}
