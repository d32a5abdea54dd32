/*
 * A pipe is a bounded buffer of bytes, guarded by the scheduler lock. Readers wait while it is
 * empty and writers while it is full, but only for as long as somebody has the other end open.
 * A FIFO is a pipe in the name space.
 */
#include "ipc/node.h"
#include "mm/frame.h"
#include "mm/user.h"
#include "sched/scheduler.h"
#include "sync/condition.h"
#include "trace/console.h"
#include "trace/event.h"

struct pipe_end {
    int open_files;
    struct wait_queue waiters; /* for bytes, or for room */
    struct condition opened;   /* awaited by those who are opening the other end */
};

struct pipe {
    struct node node;
    struct pipe_end reading, writing;
    uint32_t start, length;                 /* of the bytes in the ring */
    char *pages[PIPE_CAPACITY / PAGE_SIZE]; /* the ring; each is allocated when first needed */
};

static struct pipe *pipe_of(struct node *node)
{
    return container_of(node, struct pipe, node);
}

/* Copies between the ring, from `place` on, and a program's buffer. */
static inline int copy(struct pipe *pipe, uint32_t place, user_address buffer, uint32_t size,
                       bool inward)
{
    for (uint32_t piece; size > 0; place += piece, buffer += piece, size -= piece) {
        char **page = &pipe->pages[place % PIPE_CAPACITY / PAGE_SIZE];
        if (!*page && !(*page = frame_allocate()))
            return -ENOMEM;
        char *bytes = *page + place % PAGE_SIZE;
        piece = MIN(size, PAGE_SIZE - place % PAGE_SIZE);
        if (inward ? copy_from_user(bytes, buffer, piece) : copy_to_user(buffer, bytes, piece))
            return -EFAULT;
    }
    return 0;
}

/* Takes what there is, up to `size`. Returns the count, which is 0 at the end of the file. */
static int take(struct pipe *pipe, user_address buffer, uint32_t size, uint64_t deadline)
{
    while (pipe->length == 0 && pipe->writing.open_files > 0) {
        int error = wait_queue_block(&pipe->reading.waiters, deadline);
        if (error)
            return error;
    }
    size = MIN(size, pipe->length);
    if (copy(pipe, pipe->start, buffer, size, false))
        return -EFAULT;
    pipe->length -= size;
    /* A pipe that is often emptied never needs more than its first page. */
    pipe->start = pipe->length > 0 ? (pipe->start + size) % PIPE_CAPACITY : 0;
    trace("read pipe=%s bytes=%u holds=%u", pipe->node.name->text, size, pipe->length);
    wait_queue_wake_all(&pipe->writing.waiters, 0);
    return size;
}

/* Waits for room for `least` bytes, and adds as many of `size` as fit. Returns the count. */
static int put(struct pipe *pipe, user_address buffer, uint32_t size, uint32_t least,
               uint64_t deadline)
{
    while (PIPE_CAPACITY - pipe->length < least && pipe->reading.open_files > 0) {
        int error = wait_queue_block(&pipe->writing.waiters, deadline);
        if (error)
            return error;
    }
    if (pipe->reading.open_files == 0)
        return -EPIPE;
    size = MIN(size, PIPE_CAPACITY - pipe->length);
    int error = copy(pipe, pipe->start + pipe->length, buffer, size, true);
    if (error)
        return error;
    pipe->length += size;
    trace("write pipe=%s bytes=%u holds=%u", pipe->node.name->text, size, pipe->length);
    wait_queue_wake_all(&pipe->reading.waiters, 0);
    return size;
}

/* Reading and writing let go of the lock after each piece, so interrupts are never off for long. */
static HOT_PATH int pipe_read(struct file *file, user_address buffer, uint32_t size)
{
    uint32_t done = 0;
    for (int count = PIPE_WHOLE_WRITE; done < size && count == PIPE_WHOLE_WRITE; done += count) {
        sched_lock();
        count = take(pipe_of(file->node), buffer + done, MIN(size - done, PIPE_WHOLE_WRITE),
                     done > 0 ? NO_WAIT : file_patience(file));
        sched_unlock();
        if (count < 0)
            return done > 0 ? (int)done : count;
    }
    return done;
}

static HOT_PATH int pipe_write(struct file *file, user_address buffer, uint32_t size)
{
    uint32_t least = size <= PIPE_WHOLE_WRITE ? size : 1;
    for (uint32_t done = 0; done < size;) {
        sched_lock();
        int count = put(pipe_of(file->node), buffer + done, MIN(size - done, PIPE_WHOLE_WRITE),
                        least, file_patience(file));
        sched_unlock();
        if (count < 0)
            return done > 0 ? (int)done : count;
        done += count;
    }
    return size;
}

static void open_end(struct pipe_end *end)
{
    end->open_files++;
    condition_broadcast(&end->opened);
}

/*
 * A FIFO's open waits under `if`, not the usual `while`: it waits for an event and not for a state.
 * A writer that has come, written and gone before the reader runs again has still met it.
 */
static int pipe_open(struct file *file, struct owned_semaphore *names)
{
    struct pipe *pipe = pipe_of(file->node);
    struct pipe_end *other = file->flags & OPEN_READ ? &pipe->writing : &pipe->reading;
    int error = 0;
    sched_lock();
    if (!(file->flags & OPEN_READ) && other->open_files == 0 && file_patience(file) == NO_WAIT) {
        file->flags = 0; /* closing it must not count */
        error = -ENXIO;
    }
    if (file->flags & OPEN_READ)
        open_end(&pipe->reading);
    if (file->flags & OPEN_WRITE)
        open_end(&pipe->writing);
    if (!error && names && other->open_files == 0 && file_patience(file) == NEVER)
        error = condition_wait(&other->opened, names, NEVER);
    sched_unlock();
    return error;
}

static void close_end(struct pipe *pipe, struct pipe_end *end, struct pipe_end *other)
{
    if (--end->open_files > 0)
        return;
    trace("close pipe=%s end=%s", pipe->node.name->text, end == &pipe->reading ? "read" : "write");
    wait_queue_wake_all(&other->waiters, 0);
    if (other->open_files == 0)
        pipe->length = 0; /* a FIFO outlives its users, but their bytes do not */
}

static void pipe_close(struct file *file)
{
    struct pipe *pipe = pipe_of(file->node);
    sched_lock();
    if (file->flags & OPEN_READ)
        close_end(pipe, &pipe->reading, &pipe->writing);
    if (file->flags & OPEN_WRITE)
        close_end(pipe, &pipe->writing, &pipe->reading);
    sched_unlock();
    node_close(file);
}

static void explain_reader(struct wait_queue *queue)
{
    node_explain(&container_of(queue, struct pipe, reading.waiters)->node, OPEN_WRITE,
                 "the pipe is empty, and its write end is still open");
}

static void explain_writer(struct wait_queue *queue)
{
    node_explain(&container_of(queue, struct pipe, writing.waiters)->node, OPEN_READ,
                 "the pipe is full, and its read end is still open");
}

static void explain_opener(struct wait_queue *queue)
{
    (void)queue;
    console_print("    nobody has opened the other end of the FIFO\n");
}

static void init_end(struct pipe_end *end, const char *name, const struct wait_hooks *hooks)
{
    static const struct wait_hooks opener = {.explain = explain_opener};
    wait_queue_init(&end->waiters, name, TS_ORDER_PRIORITY);
    end->waiters.hooks = hooks;
    condition_init(&end->opened, name, TS_ORDER_PRIORITY);
    end->opened.waiters.hooks = &opener;
    end->opened.quiet = true;
}

static int pipe_init(struct node *node, const struct open_request *request)
{
    static const struct wait_hooks reader = {.explain = explain_reader};
    static const struct wait_hooks writer = {.explain = explain_writer};
    (void)request;
    init_end(&pipe_of(node)->reading, node->name->text, &reader);
    init_end(&pipe_of(node)->writing, node->name->text, &writer);
    return (pipe_of(node)->pages[0] = frame_allocate()) ? 0 : -ENOMEM;
}

static void pipe_destroy(struct node *node)
{
    struct pipe *pipe = pipe_of(node);
    for (size_t i = 0; i < COUNT_OF(pipe->pages); i++)
        if (pipe->pages[i])
            frame_free(pipe->pages[i]);
}

const struct node_operations pipe_operations = {
    .kind = NODE_PIPE,
    .size = sizeof(struct pipe),
    .file = {.read = pipe_read, .write = pipe_write, .close = pipe_close},
    .init = pipe_init,
    .open = pipe_open,
    .destroy = pipe_destroy,
};
