/* Times pages of every signal of a file, read by us and by EDFlib in turn, and checks that they
 * agree. Prints a line of microseconds for each page: ours, EDFlib's, and ours with opening the
 * file and allocating the samples, as a request does. Usage: page FILE PAGES */
#include <edflib.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "base/random.h"
#include "base/text.h"
#include "recording/edf_reader.h"

enum { PAGE_SECONDS = 10, MOST_SIGNALS = 512, MOST_SAMPLES = 2048 * PAGE_SECONDS };

static struct edf_hdr_struct header;
static double theirs[MOST_SIGNALS * MOST_SAMPLES];
static float our_samples[MOST_SIGNALS * MOST_SAMPLES];
static struct edf_trace traces[MOST_SIGNALS];
static size_t signals[MOST_SIGNALS];
static struct eeg_error err;

static void require(bool condition, const char *otherwise)
{
    if (condition) return;
    (void)fprintf(stderr, "%s\n", otherwise);
    exit(EXIT_FAILURE);
}

static double now_us(void)
{
    struct timespec time;
    if (clock_gettime(CLOCK_MONOTONIC, &time) != 0) abort();
    return (double)time.tv_sec * 1e6 + (double)time.tv_nsec / 1e3;
}

static double read_ours(const struct edf_reader *reader, int64_t second)
{
    double start = now_us();
    for (size_t signal = 0; signal < (size_t)header.edfsignals; signal++) {
        traces[signal] =
            edf_reader_locate(reader, signal, second * 1000000, PAGE_SECONDS * 1000000);
        traces[signal].samples = our_samples + signal * traces[signal].count;
    }
    require(edf_reader_fill(reader, traces, (size_t)header.edfsignals, &err) == EEG_OK,
            err.message);
    return now_us() - start;
}

static double open_and_read(const char *path, int64_t second)
{
    double start = now_us();
    struct edf_reader *reader;
    struct arena arena = {0};
    require(edf_reader_open_stored(path, &reader, &err) == EEG_OK &&
                edf_reader_read(reader, signals, (size_t)header.edfsignals, second * 1000000,
                                PAGE_SECONDS * 1000000, &arena, traces, &err) == EEG_OK,
            err.message);
    arena_free(&arena);
    edf_reader_close(reader);
    return now_us() - start;
}

static double read_theirs(int64_t second, int rate)
{
    double start = now_us();
    const int count = rate * PAGE_SECONDS;
    for (int signal = 0; signal < header.edfsignals; signal++) {
        edfseek(header.handle, signal, second * rate, EDFSEEK_SET);
        require(edfread_physical_samples(header.handle, signal, count, theirs + signal * count) ==
                    count,
                "EDFlib cannot read the page.");
    }
    return now_us() - start;
}

static void compare(size_t count)
{
    for (size_t signal = 0; signal < (size_t)header.edfsignals; signal++)
        for (size_t i = 0; i < count; i++)
            require(fabs(traces[signal].samples[i] - theirs[signal * count + i]) < 1e-3,
                    "The samples differ.");
}

int main(int argc, char **argv)
{
    int64_t pages = 0;
    struct edf_reader *reader;
    require(argc == 3 && text_to_int(argv[2], &pages), "Usage: page FILE PAGES");
    require(edf_reader_open_stored(argv[1], &reader, &err) == EEG_OK, err.message);
    require(edfopen_file_readonly(argv[1], &header, EDFLIB_DO_NOT_READ_ANNOTATIONS) == 0,
            "EDFlib refuses the file.");
    const struct edf_info *info = edf_reader_info(reader);
    const int rate = (int)info->signals[0].rate;
    require(info->signal_count <= MOST_SIGNALS && rate * PAGE_SECONDS <= MOST_SAMPLES,
            "The page is too large.");
    for (size_t i = 0; i < MOST_SIGNALS; i++)
        signals[i] = i;

    struct rng rng = {1};
    const size_t starts = (size_t)(info->duration_us / 1000000 - PAGE_SECONDS);
    for (int64_t page = 0; page < pages; page++) {
        int64_t second = (int64_t)rng_below(&rng, starts);
        /* Whoever reads a page second finds it in the processor's cache, so they take turns. */
        double other = page % 2 ? read_theirs(second, rate) : 0;
        double ours = read_ours(reader, second);
        if (page % 2 == 0) other = read_theirs(second, rate);
        compare((size_t)rate * PAGE_SECONDS);
        double opening = open_and_read(argv[1], (int64_t)rng_below(&rng, starts));
        printf("%.1f %.1f %.1f\n", ours, other, opening);
    }
    edf_reader_close(reader);
    edfclose_file(header.handle);
    return EXIT_SUCCESS;
}
