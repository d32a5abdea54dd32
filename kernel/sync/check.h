/* What --check verifies whenever the scheduler lock is given up. A breach is a panic. */
#pragma once

void check_everything(void) __attribute__((cold));
