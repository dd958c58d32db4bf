/* Priorities that mutexes lend their owners. Defined in priority.c. */
#pragma once

#include "mutex.h"

/* The caller's realtime priority, boosts aside. 0 under the other policies. */
int __wakefd_base_priority(void);

/* Gives the caller the priority that its mutexes call for. Returns 0 or an errno. */
int __wakefd_update_own_boost(void);

/* Tells the owner of a priority-inheriting mutex that the caller now waits for it, or has stopped waiting. */
void __wakefd_lend_priority(struct mutex *mutex);
void __wakefd_recall_priority(void *mutex);
