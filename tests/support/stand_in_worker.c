#include "support/stand_in_worker.h"

#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "ica/cpu_backend.h"
#include "jobs/opencl_requests.h"
#include "jobs/opencl_worker.h"

static bool plays(const char *part)
{
    const char *given = getenv("WORKER_PART");
    return given && strcmp(given, part) == 0;
}

static void fail_if_playing(const char *crash, const char *hang)
{
    if (plays(crash)) (void)raise(SIGKILL);
    if (plays(hang)) poll(&(struct pollfd){.fd = CHILD_FD}, 1, WAIT_FOREVER);
}

static enum eeg_status solve_as_told(void *unused, const struct ica_batch *batch,
                                     struct eeg_error *err)
{
    (void)unused;
    static int requests;
    if (requests++ > 0 && plays("serve once")) (void)raise(SIGKILL);
    fail_if_playing("crash at work", "hang at work");
    for (int beat = 0; plays("never finish") && beat < 100000; beat++)
        opencl_report(OPENCL_ALIVE, "", NULL, 0);
    struct ica_batch own = *batch;
    if (requests == 2 && (plays("stop when cancelled") || plays("finish though cancelled"))) {
        for (int beat = 0; beat < 10; beat++)
            opencl_report(OPENCL_ALIVE, "", NULL, 0);
        socket_has_news(CHILD_FD, WAIT_FOREVER);
        if (plays("finish though cancelled")) own.watcher.goes_on = NULL;
    }
    struct ica_backend cpu = ica_cpu_backend();
    EEG_TRY(ica_solve(&cpu, &own, err));
    if (requests == 2 && plays("stop when cancelled")) (void)raise(SIGKILL); /* It did not. */
    if (plays("talk nonsense")) batch->solutions[batch->count - 1].rotation[1] = NAN;
    return EEG_OK;
}

static void act_as_worker(void)
{
    struct opencl_errand errand;
    socket_receive_all(CHILD_FD, &errand, sizeof errand, WAIT_FOREVER);
    fail_if_playing("crash at start", "hang at start");
    if (fcntl(STAND_IN_SPARE_FD, F_GETFD) != -1) return;
    struct ica_lead lead = {STAND_IN_WINS_FROM, SIZE_MAX};
    if (plays("win batches")) lead = (struct ica_lead){SIZE_MAX, 2 * STAND_IN_WINS_FROM};
    if (plays("lose")) lead = ICA_NO_LEAD;
    opencl_report(OPENCL_DONE, "stand-in", &lead, sizeof lead);
    struct eeg_error err;
    opencl_serve_requests(solve_as_told, NULL, &err);
}

int stand_in_worker_main(int argc, char **argv)
{
    if (plays("real")) return opencl_worker_main(argc, argv);
    act_as_worker();
    _exit(EXIT_SUCCESS);
}
