-- An answer that the trainee has seen the panel's answer to, and that is therefore final.
CREATE TABLE training_answers (
    showing_id INTEGER PRIMARY KEY REFERENCES showings ON DELETE CASCADE,
    attempt    INTEGER NOT NULL, -- At its item, from 1.
    return_id  INTEGER,          -- The showing in which a missed item comes back.
    seen_at    INTEGER NOT NULL
) STRICT;

-- One reading of a recording, after which the trainee saw the panel's events.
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

-- A gold standard's event, one of the trainee's marks, or a pair of them.
CREATE TABLE training_findings (
    attempt_id    INTEGER NOT NULL REFERENCES training_attempts ON DELETE CASCADE,
    outcome       TEXT NOT NULL,
    gold_position INTEGER,
    uuid          TEXT -- In the trial's annotations.
) STRICT;
CREATE INDEX training_findings_by_attempt ON training_findings (attempt_id);
CREATE INDEX training_findings_by_mark ON training_findings (uuid);
