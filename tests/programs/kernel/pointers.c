/* Gives system calls pointers that they must refuse, and registers that they must not trust. */
#include <assert.h>
#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/mman.h>

#include "abi/memory.h"
#include "abi/syscall.h"

static int call(int number, uintptr_t first, uintptr_t second, uintptr_t third)
{
    int result;
    __asm__ volatile("int $0x80"
                     : "=a"(result)
                     : "a"(number), "b"(first), "c"(second), "d"(third), "S"(0xdeadbeef)
                     : "memory");
    return result;
}

static void refuse_to_write(uintptr_t bad)
{
    assert(call(SYS_clock, 0, bad, 0) == -EFAULT);
    assert(call(SYS_system_info, bad, 0, 0) == -EFAULT);
    assert(call(SYS_thread_info, 0, bad, 0) == -EFAULT);
    assert(call(SYS_sem_wait, bad, DONT_WAIT, 0) == -EFAULT);
    assert(call(SYS_sem_signal, bad, 0, 0) == -EFAULT);
    assert(call(SYS_owned_wait, bad, WAIT_FOREVER, 0) == -EFAULT);
    assert(call(SYS_cond_signal, bad, 0, 0) == -EFAULT);
}

static void refuse(uintptr_t bad)
{
    refuse_to_write(bad);
    assert(call(SYS_write, 1, bad, 8) == -EFAULT);
    assert(call(SYS_sleep, bad, 0, 0) == -EFAULT);
    assert(call(SYS_thread_create, bad, 0, 0) == -EFAULT);
    assert(call(SYS_map, bad, 0, 0) == -EFAULT);
}

static int call_with_strange_registers(void)
{
    uint64_t time = 0;
    int result;
    __asm__ volatile("push %%ds; push %%es; mov %4, %%ds; mov %4, %%es; std;"
                     "int $0x80;"
                     "cld; pop %%es; pop %%ds"
                     : "=a"(result)
                     : "a"(SYS_clock), "b"(0), "c"(&time), "d"(0)
                     : "memory");
    return result == 0 && time > 0;
}

int main(void)
{
    char *pages = mmap(NULL, 2 * PAGE_SIZE, PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    assert(munmap(pages + PAGE_SIZE, PAGE_SIZE) == 0);
    const uintptr_t bad[] = {
        0,
        0x100000,
        USER_START - 4,
        (uintptr_t)pages + PAGE_SIZE - 4,
        (uintptr_t)pages + PAGE_SIZE,
        USER_END - 4,
        0xfee00000,
        0xfffffffc,
    };
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++)
        refuse(bad[i]);
    refuse_to_write(USER_START);
    assert(call(SYSCALL_COUNT, 0, 0, 0) == -ENOSYS && call(-1, 0, 0, 0) == -ENOSYS);
    assert(call_with_strange_registers());
    puts("all refused");
    return 0;
}
