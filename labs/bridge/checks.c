/* The first three checks leave the order to the explorer. The others stage it. */
#include "bridge.h"
#include "support/check.h"

#define CARS_MAX 32

static _Atomic int on_bridge[2];

static void drive_on(enum direction direction)
{
    bridge_enter(direction);
    int count = ++on_bridge[direction];
    EXPECT(on_bridge[!direction] == 0, "two cars have met head-on");
    EXPECT(count <= BRIDGE_CAPACITY, "%d cars are on the bridge", count);
}

static void drive_off(enum direction direction)
{
    on_bridge[direction]--;
    bridge_leave(direction);
}

static void *cross(void *direction)
{
    drive_on(thread_number(direction));
    drive_off(thread_number(direction));
    return on_bridge;
}

/* Others catch up with it in any run, and not only in the few schedules that preempt it. */
static void *cross_slowly(void *direction)
{
    drive_on(thread_number(direction));
    usleep(1000);
    drive_off(thread_number(direction));
    return on_bridge;
}

static void *cross_and_return(void *direction)
{
    cross(direction);
    return cross((void *)(intptr_t)!thread_number(direction));
}

/* A car's result shows that it got to the end, and did not call pthread_exit on the way. */
static void traffic(void *(*car)(void *), const char *directions)
{
    pthread_t threads[CARS_MAX];
    int count = (int)strlen(directions);
    bridge_init();
    for (int i = 0; i < count; i++)
        pthread_create(&threads[i], NULL, car, (void *)(intptr_t)(directions[i] == 'S'));
    for (int i = 0; i < count; i++) {
        void *result = NULL;
        pthread_join(threads[i], &result);
        EXPECT(result, "a car ended without crossing");
    }
}

static void head_on(void)
{
    traffic(cross, "NSN");
}

static void capacity(void)
{
    traffic(cross_slowly, "SSSS");
}

static void rush_hour(void)
{
    traffic(cross_and_return, "NNS");
}

static struct car {
    pthread_t thread;
    enum direction direction;
    _Atomic bool is_on, has_been_on;
    sem_t may_leave;
} cars[CARS_MAX];

static int car_count;

static void *stop_on_bridge(void *number)
{
    struct car *car = &cars[thread_number(number)];
    drive_on(car->direction);
    car->is_on = car->has_been_on = true;
    sem_wait(&car->may_leave);
    car->is_on = false;
    drive_off(car->direction);
    return NULL;
}

static struct car *arrive(enum direction direction)
{
    struct car *car = &cars[car_count];
    car->direction = direction;
    sem_init(&car->may_leave, 0, 0);
    car->thread = start_thread(stop_on_bridge, car_count++);
    settle();
    return car;
}

static void wave_off(struct car *car)
{
    sem_post(&car->may_leave);
    settle();
}

static void clear_bridge(void)
{
    for (int i = 0; i < car_count; i++)
        sem_post(&cars[i].may_leave);
    join_threads();
}

static void share_towards(enum direction direction)
{
    struct car *first = arrive(direction), *second = arrive(direction), *third = arrive(direction);
    EXPECT(first->is_on, "a car waits at an empty bridge");
    EXPECT(second->is_on, "a car waits, though the only one on the bridge goes its way");
    wave_off(first);
    EXPECT(third->is_on, "a car goes on waiting, though a place on the bridge has come free");
    wave_off(second);

    struct car *oncoming[] = {arrive(!direction), arrive(!direction)};
    wave_off(third);
    EXPECT(oncoming[0]->is_on && oncoming[1]->is_on,
           "two cars waited to go one way, and when the bridge cleared they did not both get on");
    clear_bridge();
}

static void sharing(void)
{
    bridge_init();
    share_towards(NORTH);
    share_towards(SOUTH);
}

static void expect_still(const struct car *car)
{
    long long before = ts_cpu_time(car->thread);
    usleep(2000 * MILLISECOND);
    EXPECT(!car->is_on, "a car did not wait");
    EXPECT(ts_cpu_time(car->thread) == before, "a waiting car ran, though nothing had changed");
}

static void no_spinning(void)
{
    bridge_init();
    for (int i = 0; i < BRIDGE_CAPACITY; i++)
        arrive(NORTH);
    for (enum direction direction = NORTH; direction <= SOUTH; direction++) {
        struct car *car = arrive(direction);
        EXPECT(ts_is_blocked(car->thread) == 1, "a waiting car is not blocked");
        expect_still(car);
    }
    clear_bridge();
}

/* Each car arrives before the one ahead of it leaves, so the bridge never clears by itself. */
static void stream_towards(enum direction direction)
{
    struct car *ahead = arrive(direction), *waiting = arrive(!direction);
    for (int overtakes = 0; !waiting->has_been_on; overtakes++) {
        EXPECT(overtakes <= BRIDGE_OVERTAKES_MAX, "a car still waits, after %d later ones came",
               overtakes);
        struct car *next = arrive(direction);
        wave_off(ahead);
        ahead = next;
    }
    clear_bridge();
}

static void no_starvation(void)
{
    bridge_init();
    stream_towards(NORTH);
    stream_towards(SOUTH);
}

const struct check checks[] = {
    {"head-on", head_on},
    {"capacity", capacity},
    {"rush-hour", rush_hour},
    {"sharing", sharing},
    {"no-spinning", no_spinning},
    {"no-starvation", no_starvation},
    {0},
};
