/* Any bytes as an EDF or BDF file, through the reader and the de-identifier. */
#include "fuzz/edf_checks.h"
#include "fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct arena arena = {0};
    check_recording(data, size, &arena);
    arena_free(&arena);
    return 0;
}
