/* What an effect is. It is one descriptor in a file of its own, listed in list.c. REBOUND's runs and the
 * orbit-averaged tracks both use it, and Python reads its parameters, needs and references from it. */
#ifndef RP_EFFECT_H
#define RP_EFFECT_H

#include "base/array.h"
#include "physics/drag.h"
#include "physics/migration.h"
#include "physics/supply.h"

#define RP_MOST_PARAMETERS 12
#define RP_MOST_DOUBTS 12

/* An effect on one body. */
struct rp_attached {
    int64_t kind; /* the effect's place in rp_effects */
    double values[RP_MOST_PARAMETERS];
};

/* Effects add to these. All are doubles, so that they can be treated as one array. */
struct rp_rates {
    struct rp_damping damping;
    double pebbles; /* the share of the supply's flux that the body takes */
    double solids;  /* mass per time, besides the supply's */
    double gas;     /* mass per time */
};

/* Where the rates jump or bend. Tracks find the moment at which any of these changes. */
enum {
    RP_OUT_OF_DISK = 1 << 0,
    RP_ISOLATED = 1 << 1,
    RP_INSIDE_SNOWLINE = 1 << 2,
    RP_STARVED = 1 << 3, /* no pebbles arrive */
    RP_AT_EDGE = 1 << 4,
    RP_PAST_EDGE = 1 << 5,
};

/* A body as its effects see it. */
struct rp_planet {
    double mass, radius, ice, envelope; /* the last two are parts of the mass */
    double star_mass;                   /* all the mass that it orbits */
    struct rp_orbit orbit;
    int64_t id;
    bool isolated;      /* it has just stopped the pebbles */
    bool ever_isolated; /* it has done so at some time */
    const struct rp_attached *effects;
    size_t n_effects;

    /* What rp_find_rates works out. */
    struct rp_gas gas;
    struct rp_rates rates;
    double efficiency;
    double ice_fraction;   /* of the pebbles that it takes */
    double isolation_mass; /* infinite if there is none */
    bool takes_pebbles;
    unsigned regime;
    uint64_t doubts; /* a bit for each doubt of each effect, in the order of the list */
};

/* The simulation's units in SI, or zeros if it has none. */
struct rp_units {
    double length, mass, time;
};

#define RP_AU 1.495978707e11
#define RP_YEAR (365.25 * 86400)
#define RP_SOLAR_MASS (1.3271244e20 / 6.6743e-11)
#define RP_EARTH_MASS (3.986004e14 / 6.6743e-11)

/* What the planets of one disk share. */
struct rp_model {
    const struct rp_disk *disk;
    const struct rp_supply *supply;
    const double *supply_table;
    struct rp_array *traps; /* what trap_radius.c remembers */
    struct rp_units units;
    double G, time;
    double supplied; /* so far */
};

struct rp_ring_place {
    double radius, width;
    bool unresolved; /* by a table that may have flattened the bump's peak */
};

/* The pebbles and the gas on their way in. They reach the planets from the outermost inward. */
struct rp_stream {
    double through; /* the fraction of the local flux that the planets so far have let pass */
    double passing; /* the flux just inside the last planet */
    double blocked, evaporated;
    double trap_radius; /* nothing gets inside it */
    bool started, dry;
    double gas_taken;
    struct rp_ring_place ring; /* if the supply is one, for pebbles of `ring_grain` */
    struct rp_grain ring_grain;
};

/* A body on its way through the gas. */
struct rp_passage {
    double mass, radius;
    double distance, z, omega, speed; /* cylindrical radius, height, the orbital frequency, and the headwind */
    struct rp_gas gas;
};

/* A parameter's value is 0 if it is not given, 1 for True, and RP_WORD(n) for the nth of its words. */
#define RP_WORD(n) (-1.0 - (n))

struct rp_parameter {
    const char *name;
    const char *kind;  /* "flag", "word", "number", a dimension such as "length", or a fixed unit such as "cm2/g" */
    const char *words; /* between spaces, or NULL */
    size_t offset;
    double low, high;
};
#define RP_PARAMETER(type, name, kind, words, low, high) {#name, kind, words, offsetof(type, name), low, high}
#define RP_FLAG(type, name) RP_PARAMETER(type, name, "flag", NULL, 0, 1)
#define RP_CHOICE(type, name, words) RP_PARAMETER(type, name, "word", words, 0, 0)
#define RP_POSITIVE(type, name, kind) RP_PARAMETER(type, name, kind, NULL, 1e-300, 1e300)

/* `when` is NULL for always, or lists conditions of which one must hold: a parameter's name for
 * whenever it is given, or "name=word". */
struct rp_need {
    const char *fields; /* of the disk, between spaces; or "units" */
    const char *when;
};

struct rp_reference {
    const char *key, *authors, *title, *journal, *year, *volume, *page;
    const char *when;
};

/* In a merger, the survivor gets the heavier body's effects of a kind that it lacks. With
 * RP_HEAVIER_ONLY it also loses its own, if it was the lighter. */
enum rp_inheritance { RP_HEAVIER_FILLS_IN, RP_HEAVIER_ONLY };

struct rp_effect {
    const char *name; /* of its class in Python */
    /* Each list ends with an entry of zeros. */
    const struct rp_parameter *parameters;
    const struct rp_need *needs;
    const struct rp_reference *references;

    /* Adds to planet->rates. Bit n of the result says that doubts[n] applies. May be NULL. */
    unsigned (*rates)(const void *parameters, const struct rp_model *model, struct rp_stream *stream,
                      struct rp_planet *planet);
    /* For drag that changes along the orbit: the inverse stopping time. May be NULL. */
    double (*drag)(const void *parameters, const struct rp_disk *disk, const struct rp_passage *passage);
    /* How a body can be outside the effect's range. Each follows the body's name in a warning. */
    const char *doubts[RP_MOST_DOUBTS];
    enum rp_inheritance inheritance;
    bool without_gas; /* it acts outside the disk too, and after its dispersal */
};

#endif
