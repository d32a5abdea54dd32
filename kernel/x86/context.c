#include "x86/context.h"

#include "mm/space.h"
#include "proc/thread.h"

/* As `fninit` leaves them: every exception masked, every register empty. */
#define X87_FIRST_CONTROL 0x037f
#define X87_FIRST_TAGS 0xffff

void switch_stacks(struct switch_frame **save, struct switch_frame *load);

void context_init(struct thread *thread, void (*start)(void))
{
    uint32_t *return_address = (uint32_t *)thread_user_frame(thread) - 1;
    *return_address = 0; /* `start` has no caller */
    struct switch_frame *frame = (struct switch_frame *)return_address - 1;
    *frame = (struct switch_frame){.eip = (uintptr_t)start};
    thread->context.stack = frame;
    thread->context.storage = cpu_describe_storage(0);
    thread->context.x87.control = X87_FIRST_CONTROL;
    thread->context.x87.tags = X87_FIRST_TAGS;
}

void context_copy(struct thread *thread)
{
    thread->context.storage = current_thread()->context.storage;
    __asm__ volatile("fnsave %0; frstor %0" : "=m"(thread->context.x87)); /* saving resets them */
}

void context_reset(void)
{
    __asm__ volatile("fninit");
}

void context_switch(struct cpu *cpu, struct thread *from, struct thread *to)
{
    cpu->task.kernel_esp = (uintptr_t)(thread_user_frame(to) + 1);
    cpu_use_directory(cpu, to->space->directory);
    cpu_load_storage(cpu, to->context.storage);
    /* The kernel never uses the x87, so its registers are still those of `from`. */
    __asm__ volatile("fnsave %0; frstor %1" : "=m"(from->context.x87) : "m"(to->context.x87));
    switch_stacks(&from->context.stack, to->context.stack);
}
