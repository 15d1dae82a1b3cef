// For each line `FIRST COUNT`, makes those levels of a sample, and answers with a line.

#include <stdio.h>

#include "wavesmith.h"

int main(int count, char **arguments) {
    static uint32_t tiles[1 << 16];
    WavesmithJob *job;
    if (count != 3 || wavesmith_job_new(arguments[1], arguments[2], NULL, 0, &job)) return 2;
    for (unsigned long long first, levels; scanf("%llu %llu", &first, &levels) == 2; fflush(stdout)) {
        for (uint64_t seed = first; seed < first + levels; seed++) {
            WavesmithLevel *level;
            if (wavesmith_job_generate(job, seed, &level) || wavesmith_level_tiles(level, tiles, 1 << 16, NULL)) return 1;
            wavesmith_level_free(level);
        }
        puts("done");
    }
    wavesmith_job_free(job);
}
