/* Several children that can never go on, each for another reason. */
#include "check.h"

#include <turnstile.h>

int main(void)
{
    int forgotten[2], pipes[2][2];
    static char bytes[65537];
    ts_mailbox_t full, rendezvous;
    mkfifo("/tmp/lonely", 0600);
    pipe(forgotten);
    IN_CHILD(read(forgotten[0], bytes, 1)); /* reads */
    close(forgotten[0]), close(forgotten[1]);
    IN_CHILD(pipe(pipes[1]); write(pipes[1][1], bytes, sizeof bytes));
    IN_CHILD(open("/tmp/lonely", O_RDONLY));
    IN_CHILD(ts_mailbox_init(&full, 1); for (;;) ts_mailbox_send(&full, "", 0));
    IN_CHILD(ts_mailbox_init(&rendezvous, 0); ts_mailbox_send(&rendezvous, "", 0));
    IN_CHILD(mq_receive(mq_open("/orders", O_CREAT, 0600, NULL), bytes, sizeof bytes, NULL));
    IN_CHILD(sem_wait(sem_open("/gate", O_CREAT, 0600, 0)));
    IN_CHILD(ts_receive(getppid(), bytes, &(size_t){1}, NULL));
    wait(NULL);
}
