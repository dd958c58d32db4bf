/* Only the type, for signal handlers: there is no makecontext. */
#pragma once

#include <signal.h>
