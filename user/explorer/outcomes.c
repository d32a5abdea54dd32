#include "outcomes.h"

#include "choice.h"
#include "report.h"

#define OUTCOMES_MAX 1000
#define BYTES_SHOWN 2000

static char output[BYTES_SHOWN];
static size_t output_size;
static uint64_t output_hash;

static uint64_t seen[OUTCOMES_MAX];
static int seen_count;
static bool has_overflowed;

void outcomes_begin_run(void)
{
    output_size = 0;
    output_hash = HASH_OF_NOTHING;
}

void outcomes_add_output(const char *bytes, size_t size)
{
    output_hash = hash_bytes(output_hash, bytes, size);
    for (size_t i = 0; i < size; i++, output_size++)
        if (output_size < BYTES_SHOWN)
            output[output_size] = bytes[i];
}

uint64_t outcomes_output_hash(void)
{
    return output_hash;
}

void outcomes_end_run(const struct job_result *result)
{
    int status = result->verdict == VERDICT_EXIT ? result->status : 0;
    uint64_t hash = output_hash + scramble((uint64_t)result->verdict << 32 | (uint32_t)status);
    for (int i = 0; i < seen_count; i++)
        if (seen[i] == hash)
            return;
    if (seen_count == OUTCOMES_MAX) {
        if (!has_overflowed)
            report_line("more-outcomes");
        has_overflowed = true;
        return;
    }
    seen[seen_count++] = hash;
    report_bytes(output, output_size < BYTES_SHOWN ? output_size : BYTES_SHOWN);
    report_schedule(&choice_taken, choice_steps_chosen);
    report_line("outcome %d %d %u", result->verdict, status, output_size);
}
