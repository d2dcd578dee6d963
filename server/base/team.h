/* team.h: threads that help their owner with bursts of tasks that last microseconds. Between bursts
 * they spin, so a team should live for one computation only. */
#pragma once

#include <stddef.h>

struct team;

/* `member` is 0 for the owner, and from 1 for helpers. */
typedef void team_task(void *context, size_t task, size_t member);

/* With up to `helpers` threads. NULL, where none can start, is a team of the owner alone. */
struct team *team_start(size_t helpers);

/* Run tasks 0 to count - 1, and return when all are done. The owner takes whatever no helper has
 * begun, so a helper without a core costs nothing. */
void team_run(struct team *team, team_task *task, void *context, size_t count);

void team_stop(struct team *team);

/* The cores that this process may run on; at least 1. */
size_t core_count(void);
