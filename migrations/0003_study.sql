-- What reports can split readers by.
ALTER TABLE scorers ADD COLUMN group_name TEXT;
ALTER TABLE scorers ADD COLUMN affiliation TEXT;
ALTER TABLE scorers ADD COLUMN certification TEXT;
ALTER TABLE scorers ADD COLUMN years INTEGER; -- Of experience.

-- A user's `password_hash` is empty until they have followed their link.
ALTER TABLE users ADD COLUMN deactivated_at INTEGER;

-- A one-time link that lets a user choose a password. The secret itself is never stored.
CREATE TABLE password_links (
    user_id     INTEGER PRIMARY KEY REFERENCES users,
    secret_hash TEXT NOT NULL UNIQUE,
    expires_at  INTEGER NOT NULL
) STRICT;

ALTER TABLE audit_log ADD COLUMN subject_id INTEGER; -- The user whom it was done to.

ALTER TABLE trials ADD COLUMN ordered INTEGER NOT NULL DEFAULT 0; -- Its classes are a scale.
ALTER TABLE trials ADD COLUMN readers_per_recording INTEGER;      -- NULL where all read all.
ALTER TABLE trials ADD COLUMN gold_id INTEGER REFERENCES gold_standards; -- Of a training trial.
ALTER TABLE trials ADD COLUMN archived_at INTEGER;

ALTER TABLE items ADD COLUMN withdrawn_at INTEGER;
ALTER TABLE items ADD COLUMN withdrawn_reason TEXT;
ALTER TABLE items ADD COLUMN gold_position INTEGER; -- In a training trial's gold standard.

ALTER TABLE classifications ADD COLUMN reason TEXT;
ALTER TABLE classification_history ADD COLUMN reason TEXT;

-- The rounds after the first, in which disputed items are shown again.
CREATE TABLE rounds (
    trial_id   INTEGER NOT NULL REFERENCES trials ON DELETE CASCADE,
    round      INTEGER NOT NULL CHECK (round > 1),
    kind       TEXT NOT NULL CHECK (kind IN ('panel', 'adjudicator')),
    rule       TEXT NOT NULL, -- JSON: how its items were chosen.
    created_by INTEGER NOT NULL REFERENCES users,
    created_at INTEGER NOT NULL,
    closed_at  INTEGER,
    PRIMARY KEY (trial_id, round)
) STRICT, WITHOUT ROWID;

-- A frozen consensus. It copies all that it needs, and so outlives its trial.
CREATE TABLE gold_standards (
    id         INTEGER PRIMARY KEY AUTOINCREMENT,
    name       TEXT NOT NULL,
    version    INTEGER NOT NULL,
    trial_id   INTEGER REFERENCES trials ON DELETE SET NULL,
    ordered    INTEGER NOT NULL,
    simulated  INTEGER NOT NULL,
    provenance TEXT NOT NULL, -- JSON: inputs, settings, exclusions, program version.
    created_by INTEGER NOT NULL REFERENCES users,
    created_at INTEGER NOT NULL,
    UNIQUE (name, version)
) STRICT;

CREATE TABLE gold_classes (
    gold_id  INTEGER NOT NULL REFERENCES gold_standards ON DELETE CASCADE,
    position INTEGER NOT NULL,
    name     TEXT NOT NULL,
    colour   TEXT NOT NULL,
    key      TEXT NOT NULL,
    PRIMARY KEY (gold_id, position)
) STRICT, WITHOUT ROWID;

CREATE TABLE gold_recordings (
    gold_id      INTEGER NOT NULL REFERENCES gold_standards ON DELETE CASCADE,
    recording_id INTEGER NOT NULL REFERENCES recordings,
    read_through INTEGER NOT NULL, -- The panel looked for events in all of it.
    PRIMARY KEY (gold_id, recording_id)
) STRICT, WITHOUT ROWID;
CREATE INDEX gold_using_recording ON gold_recordings (recording_id);

-- An event, or (with no span) a whole recording.
CREATE TABLE gold_items (
    gold_id      INTEGER NOT NULL REFERENCES gold_standards ON DELETE CASCADE,
    position     INTEGER NOT NULL,
    recording_id INTEGER NOT NULL REFERENCES recordings,
    start_us     INTEGER,
    duration_us  INTEGER,
    channel      TEXT,
    signals      TEXT,
    montage      TEXT,
    class        INTEGER, -- Its position. NULL where unresolved, or where there are no classes.
    support      REAL,    -- The class's share of the votes, or its posterior.
    votes        TEXT,    -- JSON: how many each class got.
    PRIMARY KEY (gold_id, position)
) STRICT, WITHOUT ROWID;
CREATE INDEX gold_items_using_recording ON gold_items (recording_id);
