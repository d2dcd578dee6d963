CREATE TABLE scorers (
    id   INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL UNIQUE COLLATE NOCASE,
    kind TEXT NOT NULL CHECK (kind IN ('human', 'simulated', 'imported', 'machine', 'consensus'))
, group_name TEXT, affiliation TEXT, certification TEXT, years INTEGER) STRICT;
CREATE TABLE users (
    id            INTEGER PRIMARY KEY REFERENCES scorers,
    role          TEXT NOT NULL CHECK (role IN ('admin', 'analyst', 'scorer', 'worker')),
    password_hash TEXT NOT NULL,
    created_at    INTEGER NOT NULL
, deactivated_at INTEGER) STRICT;
CREATE TABLE credentials (
    id          INTEGER PRIMARY KEY AUTOINCREMENT,
    user_id     INTEGER NOT NULL REFERENCES users,
    kind        TEXT NOT NULL CHECK (kind IN ('session', 'token')),
    name        TEXT,
    secret_hash TEXT NOT NULL UNIQUE,
    created_at  INTEGER NOT NULL,
    expires_at  INTEGER
) STRICT;
CREATE INDEX credentials_by_user ON credentials (user_id);
CREATE TABLE preferences (
    user_id    INTEGER NOT NULL REFERENCES users,
    name       TEXT NOT NULL,
    updated_at INTEGER NOT NULL,
    value      TEXT NOT NULL,
    UNIQUE (user_id, name)
) STRICT;
CREATE TABLE patients (
    id   INTEGER PRIMARY KEY,
    code TEXT NOT NULL UNIQUE
) STRICT;
CREATE TABLE recordings (
    id               INTEGER PRIMARY KEY AUTOINCREMENT,
    content_hash     TEXT NOT NULL UNIQUE,
    bytes            INTEGER NOT NULL,
    duration_us      INTEGER NOT NULL,
    simulated        INTEGER NOT NULL,
    age_months       INTEGER,
    state            TEXT,
    patient_id       INTEGER REFERENCES patients,
    parent_id        INTEGER REFERENCES recordings,
    parent_offset_us INTEGER,
    created_at       INTEGER NOT NULL
) STRICT;
CREATE TABLE recording_warnings (
    recording_id INTEGER NOT NULL REFERENCES recordings,
    text         TEXT NOT NULL,
    UNIQUE (recording_id, text)
) STRICT;
CREATE TABLE recording_events (
    id           INTEGER PRIMARY KEY,
    recording_id INTEGER NOT NULL REFERENCES recordings,
    start_us     INTEGER NOT NULL,
    duration_us  INTEGER NOT NULL,
    text         TEXT NOT NULL
, channel TEXT) STRICT;
CREATE INDEX recording_events_by_time ON recording_events (recording_id, start_us);
CREATE TABLE datasets (
    id         INTEGER PRIMARY KEY AUTOINCREMENT,
    name       TEXT NOT NULL,
    created_at INTEGER NOT NULL
) STRICT;
CREATE TABLE dataset_recordings (
    id           INTEGER PRIMARY KEY,
    dataset_id   INTEGER NOT NULL REFERENCES datasets,
    recording_id INTEGER NOT NULL REFERENCES recordings,
    name         TEXT,
    UNIQUE (recording_id, dataset_id)
) STRICT;
CREATE INDEX dataset_recordings_by_dataset ON dataset_recordings (dataset_id);
CREATE TABLE trials (
    id              INTEGER PRIMARY KEY AUTOINCREMENT,
    name            TEXT NOT NULL,
    mode            TEXT NOT NULL
        CHECK (mode IN ('annotate', 'classify', 'annotate_classify', 'classify_recording')),
    state           TEXT NOT NULL,
    instructions    TEXT NOT NULL,
    clustering_id   INTEGER REFERENCES clusterings,
    item_order      TEXT NOT NULL,
    repeat_fraction REAL NOT NULL,
    practice_items  INTEGER NOT NULL,
    display_limits  TEXT, -- JSON: the settings that the reading screen offers.
    split_view      INTEGER NOT NULL,
    ask_confidence  INTEGER NOT NULL,
    ask_criteria    INTEGER NOT NULL,
    hide_age_state  INTEGER NOT NULL,
    seed            INTEGER NOT NULL, -- With a scorer's id, gives that scorer's order.
    created_by      INTEGER NOT NULL REFERENCES users,
    created_at      INTEGER NOT NULL
, ordered INTEGER NOT NULL DEFAULT 0, readers_per_recording INTEGER, gold_id INTEGER REFERENCES gold_standards, archived_at INTEGER) STRICT;
CREATE TABLE trial_classes (
    id       INTEGER PRIMARY KEY,
    trial_id INTEGER NOT NULL REFERENCES trials ON DELETE CASCADE,
    position INTEGER NOT NULL,
    name     TEXT NOT NULL,
    colour   TEXT NOT NULL,
    key      TEXT NOT NULL,
    UNIQUE (trial_id, name)
) STRICT;
CREATE TABLE trial_datasets (
    trial_id   INTEGER NOT NULL REFERENCES trials ON DELETE CASCADE,
    dataset_id INTEGER NOT NULL REFERENCES datasets,
    PRIMARY KEY (trial_id, dataset_id)
) STRICT, WITHOUT ROWID;
CREATE TABLE trial_recordings (
    trial_id     INTEGER NOT NULL REFERENCES trials ON DELETE CASCADE,
    recording_id INTEGER NOT NULL REFERENCES recordings,
    PRIMARY KEY (trial_id, recording_id)
) STRICT, WITHOUT ROWID;
CREATE INDEX trial_recordings_by_recording ON trial_recordings (recording_id);
CREATE TABLE trial_scorers (
    trial_id     INTEGER NOT NULL REFERENCES trials ON DELETE CASCADE,
    scorer_id    INTEGER NOT NULL REFERENCES scorers,
    unblinded_at INTEGER, left_at INTEGER, adjudicator INTEGER NOT NULL DEFAULT 0, -- When they first saw the trial's results.
    PRIMARY KEY (trial_id, scorer_id)
) STRICT, WITHOUT ROWID;
CREATE INDEX trial_scorers_by_scorer ON trial_scorers (scorer_id);
CREATE TABLE readings (
    trial_id     INTEGER NOT NULL,
    scorer_id    INTEGER NOT NULL,
    recording_id INTEGER NOT NULL REFERENCES recordings,
    position     INTEGER NOT NULL,
    done_at      INTEGER,
    reading_ms   INTEGER,
    PRIMARY KEY (trial_id, scorer_id, recording_id),
    FOREIGN KEY (trial_id, scorer_id) REFERENCES trial_scorers
) STRICT, WITHOUT ROWID;
CREATE TABLE annotations (
    id           INTEGER PRIMARY KEY,
    trial_id     INTEGER NOT NULL,
    uuid         TEXT NOT NULL,
    scorer_id    INTEGER NOT NULL,
    revision     INTEGER NOT NULL,
    recording_id INTEGER REFERENCES recordings,
    start_us     INTEGER,
    duration_us  INTEGER,
    channel      TEXT, -- As the scorer named it.
    signals      TEXT, -- The stored signals and weights that the name resolved to.
    montage      TEXT,
    class_id     INTEGER REFERENCES trial_classes,
    note         TEXT,
    display      TEXT, -- JSON: filters, sensitivity, whether ICA was used.
    updated_at   INTEGER NOT NULL, other_channels TEXT, score REAL, label TEXT,
    UNIQUE (trial_id, uuid),
    FOREIGN KEY (trial_id, scorer_id) REFERENCES trial_scorers
) STRICT;
CREATE INDEX annotations_by_trial ON annotations (trial_id);
CREATE INDEX annotations_by_recording ON annotations (trial_id, recording_id, scorer_id);
CREATE TABLE clusterings (
    id                INTEGER PRIMARY KEY AUTOINCREMENT,
    trial_id          INTEGER NOT NULL REFERENCES trials,
    method            TEXT NOT NULL,
    delta             REAL NOT NULL,
    omega             REAL NOT NULL,
    polarity          TEXT NOT NULL,
    min_scorers       INTEGER NOT NULL,
    separated_by_sign INTEGER NOT NULL,
    created_by        INTEGER NOT NULL REFERENCES users,
    created_at        INTEGER NOT NULL
, parent_id INTEGER REFERENCES clusterings, marks_left_out INTEGER NOT NULL DEFAULT 0) STRICT;
CREATE TABLE clustering_marks (
    clustering_id INTEGER NOT NULL REFERENCES clusterings,
    position      INTEGER NOT NULL,
    uuid          TEXT NOT NULL,
    scorer_id     INTEGER NOT NULL REFERENCES scorers,
    revision      INTEGER NOT NULL,
    recording_id  INTEGER NOT NULL REFERENCES recordings,
    start_us      INTEGER NOT NULL,
    duration_us   INTEGER NOT NULL,
    channel       TEXT,
    signals       TEXT,
    montage       TEXT,
    class_id      INTEGER REFERENCES trial_classes, other_channels TEXT,
    PRIMARY KEY (clustering_id, position)
) STRICT, WITHOUT ROWID;
CREATE TABLE clusters (
    clustering_id INTEGER NOT NULL,
    position      INTEGER NOT NULL,
    centre        INTEGER NOT NULL,
    scorers       INTEGER NOT NULL,
    kept          INTEGER NOT NULL, excluded INTEGER NOT NULL DEFAULT 0, centre_chosen INTEGER NOT NULL DEFAULT 0,
    PRIMARY KEY (clustering_id, position),
    FOREIGN KEY (clustering_id, centre) REFERENCES clustering_marks
) STRICT, WITHOUT ROWID;
CREATE TABLE cluster_places (
    clustering_id INTEGER NOT NULL,
    cluster       INTEGER NOT NULL,
    mark          INTEGER NOT NULL,
    shared        INTEGER NOT NULL,
    centrality    REAL NOT NULL,
    PRIMARY KEY (clustering_id, cluster, mark),
    FOREIGN KEY (clustering_id, cluster) REFERENCES clusters,
    FOREIGN KEY (clustering_id, mark) REFERENCES clustering_marks
) STRICT, WITHOUT ROWID;
CREATE TABLE items (
    id           INTEGER PRIMARY KEY,
    trial_id     INTEGER NOT NULL REFERENCES trials,
    recording_id INTEGER NOT NULL REFERENCES recordings,
    cluster      INTEGER, -- Its position in the trial's clustering.
    start_us     INTEGER,
    duration_us  INTEGER,
    channel      TEXT,
    signals      TEXT,
    montage      TEXT,
    practice     INTEGER NOT NULL DEFAULT 0
, withdrawn_at INTEGER, withdrawn_reason TEXT, gold_position INTEGER) STRICT;
CREATE INDEX items_by_trial ON items (trial_id);
CREATE TABLE showings (
    id        INTEGER PRIMARY KEY,
    trial_id  INTEGER NOT NULL,
    scorer_id INTEGER NOT NULL,
    item_id   INTEGER NOT NULL REFERENCES items,
    round     INTEGER NOT NULL DEFAULT 1,
    position  INTEGER NOT NULL,
    repeat_of INTEGER REFERENCES showings,
    UNIQUE (trial_id, scorer_id, round, position),
    FOREIGN KEY (trial_id, scorer_id) REFERENCES trial_scorers
) STRICT;
CREATE TABLE classifications (
    showing_id  INTEGER PRIMARY KEY REFERENCES showings,
    revision    INTEGER NOT NULL,
    class_id    INTEGER REFERENCES trial_classes,
    cannot_read INTEGER NOT NULL,
    confidence  INTEGER,
    criteria    INTEGER, -- Bit n is the IFCN's criterion n + 1.
    montage     TEXT,
    display     TEXT,
    reading_ms  INTEGER,
    updated_at  INTEGER NOT NULL
, reason TEXT) STRICT;
CREATE TABLE flags (
    showing_id INTEGER PRIMARY KEY REFERENCES showings,
    reason     TEXT NOT NULL,
    flagged_at INTEGER NOT NULL
) STRICT;
CREATE TABLE annotation_history (
    id           INTEGER PRIMARY KEY,
    trial_id     INTEGER NOT NULL,
    uuid         TEXT NOT NULL,
    scorer_id    INTEGER NOT NULL,
    revision     INTEGER NOT NULL,
    recording_id INTEGER,
    start_us     INTEGER,
    duration_us  INTEGER,
    channel      TEXT,
    signals      TEXT,
    montage      TEXT,
    class        TEXT,
    note         TEXT,
    display      TEXT,
    changed_at   INTEGER NOT NULL
) STRICT;
CREATE TABLE classification_history (
    id          INTEGER PRIMARY KEY,
    trial_id    INTEGER NOT NULL,
    showing_id  INTEGER NOT NULL,
    scorer_id   INTEGER NOT NULL,
    revision    INTEGER NOT NULL,
    class       TEXT,
    cannot_read INTEGER NOT NULL,
    confidence  INTEGER,
    criteria    INTEGER,
    montage     TEXT,
    display     TEXT,
    reading_ms  INTEGER,
    changed_at  INTEGER NOT NULL
, reason TEXT) STRICT;
CREATE TABLE audit_log (
    id           INTEGER PRIMARY KEY,
    user_id      INTEGER NOT NULL,
    action       TEXT NOT NULL,
    trial_id     INTEGER,
    recording_id INTEGER,
    logged_at    INTEGER NOT NULL
, dataset_id INTEGER, subject_id INTEGER, gold_id INTEGER) STRICT;
CREATE TABLE recording_labels (
    recording_id INTEGER NOT NULL REFERENCES recordings,
    name         TEXT NOT NULL COLLATE NOCASE,
    value        TEXT NOT NULL,
    PRIMARY KEY (recording_id, name)
) STRICT, WITHOUT ROWID;
CREATE INDEX recordings_by_patient ON recordings (patient_id);
CREATE INDEX recordings_by_parent ON recordings (parent_id);
CREATE INDEX annotations_using_recording ON annotations (recording_id);
CREATE INDEX readings_using_recording ON readings (recording_id);
CREATE INDEX items_using_recording ON items (recording_id);
CREATE INDEX clustering_marks_using_recording ON clustering_marks (recording_id);
CREATE TABLE imports (
    trial_id   INTEGER NOT NULL,
    scorer_id  INTEGER NOT NULL,
    format     TEXT NOT NULL,
    created_by INTEGER REFERENCES users,
    created_at INTEGER NOT NULL,
    PRIMARY KEY (trial_id, scorer_id),
    FOREIGN KEY (trial_id, scorer_id) REFERENCES trial_scorers ON DELETE CASCADE
) STRICT, WITHOUT ROWID;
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
CREATE TABLE password_links (
    user_id     INTEGER PRIMARY KEY REFERENCES users,
    secret_hash TEXT NOT NULL UNIQUE,
    expires_at  INTEGER NOT NULL
) STRICT;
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
    votes        TEXT, frozen_channel TEXT, voters INTEGER NOT NULL DEFAULT 0, adjudicated INTEGER NOT NULL DEFAULT 0,    -- JSON: how many each class got.
    PRIMARY KEY (gold_id, position)
) STRICT, WITHOUT ROWID;
CREATE INDEX gold_items_using_recording ON gold_items (recording_id);
CREATE INDEX showings_of_item_and_scorer ON showings (item_id, scorer_id);
CREATE INDEX showings_repeating ON showings (repeat_of) WHERE repeat_of IS NOT NULL;
CREATE TABLE round_unblinded (
    trial_id  INTEGER NOT NULL,
    round     INTEGER NOT NULL,
    scorer_id INTEGER NOT NULL REFERENCES scorers,
    PRIMARY KEY (trial_id, round, scorer_id),
    FOREIGN KEY (trial_id, round) REFERENCES rounds ON DELETE CASCADE
) STRICT, WITHOUT ROWID;
CREATE TABLE gold_names (
    name         TEXT NOT NULL PRIMARY KEY COLLATE NOCASE,
    last_version INTEGER NOT NULL
) STRICT, WITHOUT ROWID;
CREATE TABLE training_answers (
    showing_id INTEGER PRIMARY KEY REFERENCES showings ON DELETE CASCADE,
    attempt    INTEGER NOT NULL, -- At its item, from 1.
    return_id  INTEGER,          -- The showing in which a missed item comes back.
    seen_at    INTEGER NOT NULL
) STRICT;
CREATE TABLE training_attempts (
    id           INTEGER PRIMARY KEY,
    trial_id     INTEGER NOT NULL,
    scorer_id    INTEGER NOT NULL,
    recording_id INTEGER NOT NULL REFERENCES recordings,
    attempt      INTEGER NOT NULL,
    returns      INTEGER NOT NULL,
    seen_at      INTEGER NOT NULL,
    UNIQUE (trial_id, scorer_id, recording_id, attempt),
    FOREIGN KEY (trial_id, scorer_id) REFERENCES trial_scorers ON DELETE CASCADE
) STRICT;
CREATE TABLE training_findings (
    attempt_id    INTEGER NOT NULL REFERENCES training_attempts ON DELETE CASCADE,
    outcome       TEXT NOT NULL,
    gold_position INTEGER,
    uuid          TEXT -- In the trial's annotations.
) STRICT;
CREATE INDEX training_findings_by_attempt ON training_findings (attempt_id);
CREATE INDEX training_findings_by_mark ON training_findings (uuid);
CREATE TABLE clustering_choices (
    clustering_id INTEGER NOT NULL REFERENCES clusterings ON DELETE CASCADE,
    kind          TEXT NOT NULL CHECK (kind IN ('scorer', 'dataset')),
    chosen_id     INTEGER NOT NULL,
    PRIMARY KEY (clustering_id, kind, chosen_id)
) STRICT, WITHOUT ROWID;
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
CREATE INDEX audit_log_by_trial ON audit_log (trial_id, user_id);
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
CREATE INDEX job_events_by_time
    ON job_events (job_id, start_us, peak_us, channel, duration_us, score, share);
