/* stand_in_worker.h: a stand-in for a GPU's worker, which solves in C. It acts out the part that
 * the environment variable WORKER_PART names; "real" is the real worker. */
#pragma once

enum {
    STAND_IN_WINS_FROM = 4000, /* Values in a window. As "win batches", twice that in a batch. */
    STAND_IN_SPARE_FD = 40,    /* It exits at once if it has inherited this descriptor. */
};

int stand_in_worker_main(int argc, char **argv);
