/* Asks a kernel that has been given bugs (see test_kernel_panics.py) to run into one of them. */
#include <stdlib.h>
#include <turnstile.h>

int main(int argc, char **argv)
{
    return ts_kernel_compute(atoi(argv[argc - 1]));
}
