/* annotation_shape.h: how marks and their copies in clusterings are read. For store/ only. */
#pragma once

#include "store/sql.h"

extern const struct sql_shape annotation_shape;

/* Selects that shape from `table`, as `a`. `rest` gives the columns from the note on. */
#define SELECT_ANNOTATION_WITH(table, rest)                                                      \
    "SELECT a.uuid, a.scorer_id, s.name, a.revision, a.recording_id, a.start_us, a.duration_us," \
    " a.channel, a.signals, a.montage, a.class_id, c.name, " rest " FROM " table " a"            \
    " JOIN scorers s ON s.id = a.scorer_id LEFT JOIN trial_classes c ON c.id = a.class_id"

/* For a table without the columns of imported marks. `extras` gives the note, display and date. */
#define SELECT_ANNOTATION(table, extras) \
    SELECT_ANNOTATION_WITH(table, extras ", NULL, NULL, NULL, NULL")
