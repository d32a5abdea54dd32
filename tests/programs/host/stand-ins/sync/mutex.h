#pragma once

struct owned_semaphore {
    int unused;
};
