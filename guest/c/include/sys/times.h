/* Process times, in ticks of 10 ms. */
#pragma once

#include <__struct_tms.h>
#include <features.h>

__BEGIN_DECLS
clock_t times(struct tms *);
__END_DECLS
