#include "sync/irq.h"

#include "proc/thread.h"

void irq_disable(void)
{
    struct thread *self = current_thread();
    bool were_on = interrupts_are_on();
    interrupts_off();
    if (self->irq_depth++ == 0)
        self->irq_were_on = were_on;
}

void irq_restore(void)
{
    struct thread *self = current_thread();
    ASSERT(self->irq_depth > 0);
    if (--self->irq_depth == 0 && self->irq_were_on)
        interrupts_on();
}

bool irq_will_be_restored(void)
{
    return current_thread()->irq_depth == 1 && current_thread()->irq_were_on;
}
