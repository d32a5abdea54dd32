#include "sync/irq.h"

#include "proc/thread.h"

void irq_disable(void)
{
    struct thread *self = current_thread();
    uint32_t eflags = read_eflags();
    interrupts_off();
    if (self->irq_depth++ == 0)
        self->irq_eflags = eflags;
}

void irq_restore(void)
{
    struct thread *self = current_thread();
    bool turns_on = irq_will_be_restored();
    self->irq_depth--;
    if (turns_on)
        interrupts_on();
    else
        ASSERT(self->irq_depth >= 0);
}

bool irq_will_be_restored(void)
{
    return current_thread()->irq_depth == 1 && (current_thread()->irq_eflags & EFLAGS_INTERRUPTS);
}
