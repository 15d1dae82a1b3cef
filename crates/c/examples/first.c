// Prints the level that a recipe gives for a seed: first RECIPE SEED

#include <stdio.h>
#include <stdlib.h>

#include "wavesmith.h"

static void check(WavesmithStatus status) {
    if (status == WAVESMITH_STATUS_OK) return;
    char message[4096] = "";
    wavesmith_last_error(message, sizeof message, NULL);
    fprintf(stderr, "error: %s\n", message);
    exit(status);
}

int main(int count, char **arguments) {
    if (count != 3) return 2;
    WavesmithJob *job;
    WavesmithLevel *level;
    check(wavesmith_job_new(arguments[1], NULL, NULL, 0, &job));
    check(wavesmith_job_generate(job, strtoull(arguments[2], NULL, 10), &level));

    size_t length = 0;
    wavesmith_level_encode(level, "level.txt", NULL, 0, &length);
    uint8_t *text = malloc(length);
    check(wavesmith_level_encode(level, "level.txt", text, length, NULL));
    fwrite(text, 1, length, stdout);

    free(text);
    wavesmith_level_free(level);
    wavesmith_job_free(job);
}
