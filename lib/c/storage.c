/*
 * Thread-local storage, in the i386 layout ("variant II" of the ELF TLS document): GS points to a
 * word that holds its own address, and the variables lie just below that word.
 */
#include <string.h>

#include "c/internal.h"
#include "c/names.h"

/* From program.ld. The addresses of the last three are plain numbers. */
extern const char __tls_image[], __tls_image_size[], __tls_size[], __tls_alignment[];

__thread unsigned __cancellable = SYSCALL_CANCELLABLE;

static __thread int error_number;

int *__errno_location(void)
{
    return &error_number;
}

static uintptr_t align_for_storage(uintptr_t value)
{
    uintptr_t alignment = (uintptr_t)__tls_alignment;
    return (value + alignment - 1) & -alignment;
}

size_t __storage_size(void)
{
    return (size_t)__tls_alignment + align_for_storage((size_t)__tls_size) + sizeof(void *);
}

void __storage_install(void *block)
{
    size_t size = align_for_storage((size_t)__tls_size), image_size = (size_t)__tls_image_size;
    char *variables = (char *)align_for_storage((uintptr_t)block);
    memcpy(variables, __tls_image, image_size);
    memset(variables + image_size, 0, size - image_size);

    void **self = (void **)(variables + size);
    *self = self;
    system_call(NULL, SYS_thread_storage, self);
}

/* The block of variables is the first thing on a thread's stack, so all else lies below it. */
uintptr_t __stack_top(void)
{
    uintptr_t self;
    __asm__("mov %%gs:0, %0" : "=r"(self));
    return self;
}
