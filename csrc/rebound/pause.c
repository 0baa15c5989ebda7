#include "pause.h"

#include "coupling/adopted.h"
#include "state/sightings.h"

void rp_review_pause(struct rp_plugin *plugin) {
    struct rp_run *run = &plugin->run;
    struct rp_numbers *numbers = &run->numbers;
    const double now = plugin->sim->t;
    if (!rp_is_paused(run)) return;
    if (now >= numbers->paused_from &&
        (plugin->sim->dt < 0 ? now <= numbers->paused_until : now < numbers->paused_until))
        return;
    numbers->paused_from = numbers->paused_until = 0;
    /* Adopted particles have coasted there and back. They return to where their pebbles have waited. */
    run->unpublished = true;
    rp_publish(run);
    rp_remember_particles(run);
}
