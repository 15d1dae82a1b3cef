// It is run under valgrind, which fails it for any leak or bad access.

#include <assert.h>
#include <stdio.h>
#include <string.h>

#include "wavesmith.h"

#define IS(call, status) assert((call) == WAVESMITH_STATUS_##status)

static const char POND[] = ".....\n.~~..\n.~~..\n.....\n.....\n";
static const WavesmithFile FILES[] = {{"pond.txt", (const uint8_t *)POND, sizeof POND - 1}};

static WavesmithJob *pond(const char *settings) {
    WavesmithJob *job;
    IS(wavesmith_job_new("pond.txt", settings, FILES, 1, &job), OK);
    return job;
}

static bool error_has(const char *part) {
    char message[1000];
    IS(wavesmith_last_error(message, sizeof message, NULL), OK);
    return strstr(message, part) != NULL;
}

// Frees `level`, which has 64 cells.
static void take_tiles(WavesmithLevel *level, uint32_t *tiles) {
    IS(wavesmith_level_tiles(level, tiles, 64, NULL), OK);
    wavesmith_level_free(level);
}

static void a_level_has_its_size_names_and_items_and_outlives_its_job(void) {
    WavesmithJob *job = pond("{\"size\": [9, 6], \"pattern\": 2, \"pin\": [\"2,1=~\", \"7,4=gem\"],"
                             "\"item\": [{\"name\": \"gem\", \"on\": \".\", \"weight\": 0}]}");
    WavesmithLevel *level;
    IS(wavesmith_job_generate(job, 1, &level), OK);
    uint32_t tiles[54];
    char name[4];
    IS(wavesmith_level_tiles(level, tiles, 54, NULL), OK);
    IS(wavesmith_job_name(job, tiles[9 + 2], name, sizeof name, NULL), OK);
    assert(strcmp(name, "~") == 0 && wavesmith_job_name_count(job) == 3);
    wavesmith_job_free(job);

    WavesmithSize size = wavesmith_level_size(level);
    WavesmithItem item;
    IS(wavesmith_level_items(level, &item, 1, NULL), OK);
    assert(size.width == 9 && size.height == 6 && size.depth == 1 && item.number == 2 && item.x == 7 && item.y == 4);
    uint8_t picture[4000];
    IS(wavesmith_level_encode(level, "a.png", picture, sizeof picture, NULL), OK);
    assert(memcmp(picture + 1, "PNG", 3) == 0);
    wavesmith_level_free(level);
}

static void each_failure_has_its_status_and_its_message(void) {
    WavesmithJob *job;
    WavesmithLevel *level;
    IS(wavesmith_job_new("lake.txt", NULL, FILES, 1, &job), BAD_INPUT);
    assert(job == NULL && error_has("lake.txt"));
    IS(wavesmith_job_new("pond.txt", "{size", FILES, 1, &job), BAD_INPUT);
    job = pond("{\"pin\": [\"0,0=~\", \"0,0=.\"]}");
    IS(wavesmith_job_generate(job, 1, &level), UNSATISFIABLE);
    assert(level == NULL && error_has("no level is possible"));
    wavesmith_job_free(job);
    job = pond("{\"size\": 100, \"pattern\": 2, \"timeout\": 1e-9}");
    IS(wavesmith_job_generate(job, 1, &level), GAVE_UP);
    wavesmith_job_free(job);
}

static void null_pointers_and_bad_text_are_refused(void) {
    WavesmithJob *job;
    WavesmithLevel *level;
    WavesmithTask *task;
    WavesmithWorld *world;
    IS(wavesmith_job_new(NULL, NULL, FILES, 1, &job), BAD_ARGUMENT);
    IS(wavesmith_job_new("pond.txt", NULL, NULL, 1, &job), BAD_ARGUMENT);
    IS(wavesmith_job_new("pond.txt", NULL, FILES, 1, NULL), BAD_ARGUMENT);
    IS(wavesmith_job_new("pond.txt", NULL, &(WavesmithFile){"pond.txt", NULL, 5}, 1, &job), BAD_ARGUMENT);
    IS(wavesmith_job_new("pond.txt", NULL, &(WavesmithFile){NULL, NULL, 0}, 1, &job), BAD_ARGUMENT);
    IS(wavesmith_job_new("pond.txt", "{\"pin\": \"\xc3\"}", FILES, 1, &job), BAD_ARGUMENT);
    IS(wavesmith_job_new("\xff.txt", NULL, FILES, 1, &job), BAD_ARGUMENT);
    assert(error_has("`input` is not UTF-8"));
    IS(wavesmith_job_generate(NULL, 1, &level), BAD_ARGUMENT);
    IS(wavesmith_job_name(NULL, 0, NULL, 0, NULL), BAD_ARGUMENT);
    IS(wavesmith_job_warnings(NULL, NULL, 0, NULL), BAD_ARGUMENT);
    IS(wavesmith_level_tiles(NULL, NULL, 0, NULL), BAD_ARGUMENT);
    IS(wavesmith_level_items(NULL, NULL, 0, NULL), BAD_ARGUMENT);
    IS(wavesmith_level_warnings(NULL, NULL, 0, NULL), BAD_ARGUMENT);
    IS(wavesmith_level_encode(NULL, "a.txt", NULL, 0, NULL), BAD_ARGUMENT);
    IS(wavesmith_level_save(NULL, "a.txt"), BAD_ARGUMENT);
    IS(wavesmith_task_start(NULL, 1, &task), BAD_ARGUMENT);
    IS(wavesmith_task_step(NULL, 0, &level), BAD_ARGUMENT);
    IS(wavesmith_world_new(NULL, 1, &world), BAD_ARGUMENT);
    IS(wavesmith_world_prepare(NULL, 0, 0), BAD_ARGUMENT);
    IS(wavesmith_world_window(NULL, 0, 0, &level), BAD_ARGUMENT);
    assert(wavesmith_job_name_count(NULL) == 0 && wavesmith_level_size(NULL).width == 0 && wavesmith_task_progress(NULL) == 0);
    wavesmith_task_cancel(NULL);
    wavesmith_task_free(NULL);
    wavesmith_world_free(NULL);
    wavesmith_level_free(NULL);
    wavesmith_job_free(NULL);
}

static void a_short_buffer_is_left_alone(void) {
    WavesmithJob *job = pond("{\"size\": 8, \"pattern\": 2}");
    WavesmithLevel *level;
    IS(wavesmith_job_generate(job, 1, &level), OK);
    uint32_t *tiles = calloc(63, sizeof *tiles);
    char letter = 'x';
    size_t needed;
    IS(wavesmith_level_tiles(level, tiles, 63, &needed), SHORT_BUFFER);
    assert(needed == 64);
    IS(wavesmith_level_tiles(level, NULL, 64, NULL), BAD_ARGUMENT);
    IS(wavesmith_level_save(level, NULL), BAD_ARGUMENT);
    IS(wavesmith_job_name(job, 2, &letter, 1, NULL), BAD_ARGUMENT);
    IS(wavesmith_job_name(job, 0, &letter, 1, &needed), SHORT_BUFFER);
    IS(wavesmith_last_error(&letter, 1, NULL), SHORT_BUFFER);
    assert(needed == 2 && letter == 'x' && error_has("must hold 2"));
    free(tiles);
    wavesmith_level_free(level);
    wavesmith_job_free(job);
}

static void a_task_gives_the_same_level_or_is_cancelled(void) {
    WavesmithJob *job = pond("{\"size\": 8, \"pattern\": 2, \"resemble\": 0.1}");
    WavesmithTask *task;
    WavesmithLevel *level;
    WavesmithStatus status;
    uint32_t stepped[64], at_once[64];
    IS(wavesmith_task_start(job, 3, &task), OK);
    while ((status = wavesmith_task_step(task, 1000, &level)) == WAVESMITH_STATUS_PENDING) assert(level == NULL);
    IS(status, OK);
    take_tiles(level, stepped);
    IS(wavesmith_job_generate(job, 3, &level), OK);
    take_tiles(level, at_once);
    assert(memcmp(stepped, at_once, sizeof stepped) == 0);
    wavesmith_task_free(task);
    wavesmith_job_free(job);

    job = pond("{\"size\": 100, \"pattern\": 2, \"resemble\": 1000, \"timeout\": 1e6}");
    IS(wavesmith_task_start(job, 3, &task), OK);
    wavesmith_job_free(job);
    IS(wavesmith_task_step(task, 1000, &level), PENDING);
    wavesmith_task_cancel(task);
    IS(wavesmith_task_step(task, 1000, &level), CANCELLED);
    wavesmith_task_free(task);
}

static void windows_of_a_world_agree(void) {
    WavesmithJob *job = pond("{\"size\": 8, \"pattern\": 2, \"at\": [0, 0]}");
    WavesmithWorld *world;
    WavesmithLevel *level;
    uint32_t upper[64], lower[64];
    IS(wavesmith_world_new(job, 7, &world), OK);
    wavesmith_job_free(job);
    while (wavesmith_world_prepare(world, -1000000000, -4) == WAVESMITH_STATUS_PENDING) continue;
    IS(wavesmith_world_window(world, -1000000000, -4, &level), OK);
    take_tiles(level, upper);
    IS(wavesmith_world_window(world, -1000000000, 0, &level), OK);
    take_tiles(level, lower);
    assert(memcmp(upper + 32, lower, 32 * sizeof *lower) == 0 && memcmp(upper, lower, sizeof lower) != 0);
    wavesmith_world_free(world);
}

static void ten_thousand_calls_leak_nothing(void) {
    WavesmithJob *job = pond("{\"size\": 8, \"pattern\": 2}");
    uint32_t tiles[64];
    for (uint64_t seed = 0; seed < 10000; seed++) {
        WavesmithLevel *level;
        IS(wavesmith_job_generate(job, seed, &level), OK);
        take_tiles(level, tiles);
    }
    wavesmith_job_free(job);
}

int main(void) {
    a_level_has_its_size_names_and_items_and_outlives_its_job();
    each_failure_has_its_status_and_its_message();
    null_pointers_and_bad_text_are_refused();
    a_short_buffer_is_left_alone();
    a_task_gives_the_same_level_or_is_cancelled();
    windows_of_a_world_agree();
    ten_thousand_calls_leak_nothing();
    puts("The C library passes.");
}
