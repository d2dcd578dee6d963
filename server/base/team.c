#include "base/team.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>

enum { SPINS_BEFORE_YIELDING = 200 };

struct helper {
    struct team *team;
    size_t member;
    pthread_t thread;
};

/* `task` and `context` are written only while no task is waiting or running. */
struct team {
    team_task *task;
    void *context;
    atomic_size_t waiting, unfinished;
    atomic_bool stopping;
    size_t helper_count;
    struct helper helpers[];
};

static void wait_a_moment(size_t *spins)
{
    if (++*spins % SPINS_BEFORE_YIELDING == 0) sched_yield();
#ifdef __x86_64__
    __builtin_ia32_pause();
#endif
}

static bool run_one(struct team *team, size_t member)
{
    size_t waiting = atomic_load(&team->waiting);
    while (waiting > 0) {
        if (!atomic_compare_exchange_weak(&team->waiting, &waiting, waiting - 1)) continue;
        team->task(team->context, waiting - 1, member);
        atomic_fetch_sub(&team->unfinished, 1);
        return true;
    }
    return false;
}

static void *help(void *context)
{
    const struct helper *helper = context;
    for (size_t spins = 0; !atomic_load(&helper->team->stopping);)
        if (!run_one(helper->team, helper->member)) wait_a_moment(&spins);
    return NULL;
}

/* Left to itself, the scheduler may queue a new thread behind its owner for milliseconds. */
static void avoid_this_core(pthread_attr_t *attributes)
{
    cpu_set_t cores;
    int here = sched_getcpu();
    if (here < 0 || sched_getaffinity(0, sizeof cores, &cores) != 0) return;
    CPU_CLR(here, &cores);
    if (CPU_COUNT(&cores) > 0) (void)pthread_attr_setaffinity_np(attributes, sizeof cores, &cores);
}

struct team *team_start(size_t helpers)
{
    pthread_attr_t attributes;
    if (helpers == 0 || pthread_attr_init(&attributes) != 0) return NULL;
    avoid_this_core(&attributes);
    struct team *team = calloc(1, sizeof *team + helpers * sizeof(struct helper));
    while (team && team->helper_count < helpers) {
        struct helper *helper = &team->helpers[team->helper_count];
        *helper = (struct helper){.team = team, .member = team->helper_count + 1};
        if (pthread_create(&helper->thread, &attributes, help, helper) != 0) break;
        team->helper_count++;
    }
    pthread_attr_destroy(&attributes);
    return team;
}

void team_run(struct team *team, team_task *task, void *context, size_t count)
{
    if (!team) {
        for (size_t t = 0; t < count; t++)
            task(context, t, 0);
        return;
    }
    team->task = task;
    team->context = context;
    atomic_store(&team->unfinished, count);
    atomic_store(&team->waiting, count);
    while (run_one(team, 0))
        continue;
    for (size_t spins = 0; atomic_load(&team->unfinished) > 0;)
        wait_a_moment(&spins);
}

void team_stop(struct team *team)
{
    if (!team) return;
    atomic_store(&team->stopping, true);
    for (size_t h = 0; h < team->helper_count; h++)
        pthread_join(team->helpers[h].thread, NULL);
    free(team);
}

size_t core_count(void)
{
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? (size_t)CPU_COUNT(&cores) : 1;
}
