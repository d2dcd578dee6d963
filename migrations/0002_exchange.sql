-- Free facts about a recording, such as its site or its condition.
CREATE TABLE recording_labels (
    recording_id INTEGER NOT NULL REFERENCES recordings,
    name         TEXT NOT NULL COLLATE NOCASE,
    value        TEXT NOT NULL,
    PRIMARY KEY (recording_id, name)
) STRICT, WITHOUT ROWID;

CREATE INDEX recordings_by_patient ON recordings (patient_id);
CREATE INDEX recordings_by_parent ON recordings (parent_id);

-- Removing a recording looks in each of these for a use of it.
CREATE INDEX annotations_using_recording ON annotations (recording_id);
CREATE INDEX readings_using_recording ON readings (recording_id);
CREATE INDEX items_using_recording ON items (recording_id);
CREATE INDEX clustering_marks_using_recording ON clustering_marks (recording_id);

ALTER TABLE audit_log ADD COLUMN dataset_id INTEGER;

-- The channels that an event names, if any, joined by '|'.
ALTER TABLE recording_events ADD COLUMN channel TEXT;

-- What an imported mark can hold beyond a person's.
ALTER TABLE annotations ADD COLUMN other_channels TEXT; -- JSON: those after `channel`.
ALTER TABLE annotations ADD COLUMN score REAL;
ALTER TABLE annotations ADD COLUMN label TEXT; -- The file's own word for it.

-- Where an imported scorer's marks came from.
CREATE TABLE imports (
    trial_id   INTEGER NOT NULL,
    scorer_id  INTEGER NOT NULL,
    format     TEXT NOT NULL,
    created_by INTEGER REFERENCES users,
    created_at INTEGER NOT NULL,
    PRIMARY KEY (trial_id, scorer_id),
    FOREIGN KEY (trial_id, scorer_id) REFERENCES trial_scorers ON DELETE CASCADE
) STRICT, WITHOUT ROWID;

-- A correction made on the command line has no user.
CREATE TABLE corrections (
    id           INTEGER PRIMARY KEY AUTOINCREMENT, -- The highest of a signal holds.
    recording_id INTEGER NOT NULL REFERENCES recordings ON DELETE CASCADE,
    signal_index INTEGER NOT NULL,
    label        TEXT,
    unit         TEXT,
    inverted     INTEGER NOT NULL,
    bad          INTEGER NOT NULL,
    created_by   INTEGER REFERENCES users,
    created_at   INTEGER NOT NULL
) STRICT;
CREATE INDEX corrections_by_signal ON corrections (recording_id, signal_index);
DROP TABLE channel_corrections; -- Nothing ever wrote to it.
