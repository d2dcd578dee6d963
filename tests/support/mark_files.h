/* mark_files.h: marks as one line of text, for the tests of formats/marks.h. */
#pragma once

#include "formats/marks.h"

/* A mark as "start+duration label [channel] [channel] (note) =score; ", times in microseconds. Any
 * scorer, recording, recording id, id and montage follow the score. */
const char *marks_as_text(struct arena *arena, const struct mark_file *file);

/* Each fault of one severity as "row:column message\n". */
const char *faults_as_text(struct arena *arena, const struct faults *faults,
                           enum fault_severity severity);

#define assert_holds(text, part) require(strstr(text, part), "'%s' lacks '%s'", text, part)
