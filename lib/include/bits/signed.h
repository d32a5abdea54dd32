/* The exact-width types that <sys/types.h> gives as well as <stdint.h>. */
#pragma once

typedef signed char int8_t;
typedef short int16_t;
typedef int int32_t;
typedef long long int64_t;
