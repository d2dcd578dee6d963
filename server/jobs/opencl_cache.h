/* opencl_cache.h: a folder for PoCL's compiled kernels. */
#pragma once

/* PoCL offers no device without one, and a service's user often has no home. PoCL runs what it
 * finds there, so the folder must be this user's alone. This may change the environment, so call it
 * before any thread starts. */
void opencl_cache_provide(void);
