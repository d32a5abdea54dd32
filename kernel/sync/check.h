/* What --check verifies whenever the scheduler lock is given up. A breach is a panic. */
#pragma once

#include "base.h"

void check_everything(void) RARELY_CALLED;
