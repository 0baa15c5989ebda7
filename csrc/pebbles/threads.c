#include "threads.h"

#include <pthread.h>

#define MOST_THREADS 256
#define FEWEST_PEBBLES_A_THREAD 16

struct job {
    const struct rp_build *build;
    struct rp_work *work;
};

static void *do_job(void *argument) {
    const struct job *job = argument;
    job->build->fly(job->work);
    return NULL;
}

void rp_fly_on_threads(const struct rp_build *build, struct rp_work *work, int64_t n_threads) {
    struct job job = {build, work};
    pthread_t helpers[MOST_THREADS];
    int64_t started = 0;
    /* If a thread cannot be started, the others do its share. */
    while (started + 1 < n_threads && started < MOST_THREADS &&
           (size_t)(started + 1) * FEWEST_PEBBLES_A_THREAD < work->count &&
           pthread_create(helpers + started, NULL, do_job, &job) == 0)
        started++;
    do_job(&job);
    while (started > 0) pthread_join(helpers[--started], NULL);
}
