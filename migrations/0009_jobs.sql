-- A job goes with its recording, since its results hold pieces of the EEG.
CREATE TABLE jobs (
    id                INTEGER PRIMARY KEY AUTOINCREMENT,
    kind              TEXT NOT NULL,
    input             TEXT NOT NULL, -- JSON: the kind's settings.
    recording_id      INTEGER REFERENCES recordings ON DELETE CASCADE,
    recording_version INTEGER NOT NULL, -- Every part sees the corrections up to this one.
    state             TEXT NOT NULL
        CHECK (state IN ('queued', 'running', 'done', 'failed', 'cancelled')),
    part_count        INTEGER NOT NULL CHECK (part_count > 0),
    parts_begun       INTEGER NOT NULL DEFAULT 0, -- Those below this have a row in job_parts.
    parts_done        INTEGER NOT NULL DEFAULT 0,
    events            INTEGER NOT NULL DEFAULT 0,
    pace_since        INTEGER, -- The time left is judged by what was done since then,
    pace_parts        REAL,    -- when this many parts were done.
    failure_code      TEXT,
    failure_message   TEXT,
    created_by        INTEGER NOT NULL REFERENCES users,
    created_at        INTEGER NOT NULL,
    started_at        INTEGER,
    ended_at          INTEGER
) STRICT;
CREATE INDEX jobs_by_recording ON jobs (recording_id);
CREATE INDEX jobs_active ON jobs (created_by) WHERE state IN ('queued', 'running');

CREATE TABLE job_parts (
    job_id   INTEGER NOT NULL REFERENCES jobs ON DELETE CASCADE,
    part     INTEGER NOT NULL,
    state    TEXT NOT NULL CHECK (state IN ('waiting', 'taken', 'done')),
    takings  INTEGER NOT NULL, -- Tells its present holder from earlier ones.
    failures INTEGER NOT NULL,
    result   TEXT, -- JSON, without its events.
    PRIMARY KEY (job_id, part)
) STRICT, WITHOUT ROWID;
CREATE INDEX job_parts_open ON job_parts (job_id, state) WHERE state != 'done';

CREATE TABLE job_events (
    id          INTEGER PRIMARY KEY,
    job_id      INTEGER NOT NULL REFERENCES jobs ON DELETE CASCADE,
    start_us    INTEGER NOT NULL,
    duration_us INTEGER NOT NULL,
    peak_us     INTEGER NOT NULL,
    channel     TEXT NOT NULL, -- As named in the job's version of the recording.
    score       REAL NOT NULL,
    share       REAL NOT NULL,
    detail      TEXT NOT NULL -- JSON: what is shown of one event at a time.
) STRICT;
-- Holds all but the detail, so that a list never reads that.
CREATE INDEX job_events_by_time
    ON job_events (job_id, start_us, peak_us, channel, duration_us, score, share);
