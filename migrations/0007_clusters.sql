-- Correcting a clustering by hand makes a new one. It keeps its parent's created_at, which is when
-- the marks were copied.
ALTER TABLE clusterings ADD COLUMN parent_id INTEGER REFERENCES clusterings;
-- Marks of the scorers and datasets that were not chosen.
ALTER TABLE clusterings ADD COLUMN marks_left_out INTEGER NOT NULL DEFAULT 0;
ALTER TABLE clusters ADD COLUMN excluded INTEGER NOT NULL DEFAULT 0;
ALTER TABLE clusters ADD COLUMN centre_chosen INTEGER NOT NULL DEFAULT 0;

-- Only whether there are any matters: such a mark is compared by time.
ALTER TABLE clustering_marks ADD COLUMN other_channels TEXT;
UPDATE clustering_marks SET other_channels = a.other_channels
FROM clusterings c JOIN annotations a ON a.trial_id = c.trial_id
WHERE c.id = clustering_marks.clustering_id AND a.uuid = clustering_marks.uuid
    AND a.other_channels NOT NULL;

-- Without a row of a kind, all were taken. The ids outlive an imported scorer that is removed.
CREATE TABLE clustering_choices (
    clustering_id INTEGER NOT NULL REFERENCES clusterings ON DELETE CASCADE,
    kind          TEXT NOT NULL CHECK (kind IN ('scorer', 'dataset')),
    chosen_id     INTEGER NOT NULL,
    PRIMARY KEY (clustering_id, kind, chosen_id)
) STRICT, WITHOUT ROWID;

-- Each version has its whole history, beginning with a copy of its parent's.
CREATE TABLE clustering_edits (
    clustering_id INTEGER NOT NULL REFERENCES clusterings ON DELETE CASCADE,
    position      INTEGER NOT NULL,
    made_in       INTEGER NOT NULL, -- The version that first had it.
    action        TEXT NOT NULL,
    marks         TEXT NOT NULL, -- JSON: a list of UUIDs.
    reason        TEXT,
    user_id       INTEGER NOT NULL REFERENCES users,
    made_at       INTEGER NOT NULL,
    PRIMARY KEY (clustering_id, position)
) STRICT, WITHOUT ROWID;
