/* Times the kappa report of a table that is already in memory, and prints the times as JSON.
 * Usage: kappa TABLE.csv ROUNDS */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "base/text.h"
#include "base/text_file.h"
#include "formats/ratings.h"

static double now_ms(void)
{
    struct timespec now;
    if (clock_gettime(CLOCK_MONOTONIC, &now) != 0) abort();
    return (double)now.tv_sec * 1e3 + (double)now.tv_nsec / 1e6;
}

static enum eeg_status time_estimates(struct arena *arena, const struct buffer *content,
                                      int64_t rounds, struct buffer *notes, struct eeg_error *err)
{
    struct table table;
    struct ratings ratings;
    EEG_TRY(table_parse(arena, content->bytes, content->length, &table, err));
    EEG_TRY(ratings_from_table(arena, &table, NULL, 0, &ratings, notes, err));
    for (int64_t i = 0; i < rounds; i++) {
        struct arena own = {0};
        struct kappa_report report;
        double start = now_ms();
        enum eeg_status status =
            kappa_from_table(&own, &ratings.table, (struct resampling){0}, &report, err);
        arena_free(&own);
        printf("%c%f", i == 0 ? '[' : ',', now_ms() - start);
        EEG_TRY(status);
    }
    puts("]");
    return EEG_OK;
}

int main(int argc, char **argv)
{
    int64_t rounds;
    if (argc != 3 || !text_to_int(argv[2], &rounds)) return EXIT_FAILURE;
    struct arena arena = {0};
    struct buffer content = {0}, notes = {0};
    struct eeg_error err;
    enum eeg_status status = text_file_read(argv[1], 64 << 20, &content, &err);
    if (status == EEG_OK) status = time_estimates(&arena, &content, rounds, &notes, &err);
    if (status != EEG_OK) (void)fprintf(stderr, "%s\n", err.message);
    buffer_free(&content);
    buffer_free(&notes);
    arena_free(&arena);
    return status == EEG_OK ? EXIT_SUCCESS : EXIT_FAILURE;
}
