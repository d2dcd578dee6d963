-- Joined the trial only to adjudicate, and is no member of its panel.
ALTER TABLE trial_scorers ADD COLUMN adjudicator INTEGER NOT NULL DEFAULT 0;

-- Those who had seen the trial's results, names and all, when a round was sent to them.
CREATE TABLE round_unblinded (
    trial_id  INTEGER NOT NULL,
    round     INTEGER NOT NULL,
    scorer_id INTEGER NOT NULL REFERENCES scorers,
    PRIMARY KEY (trial_id, round, scorer_id),
    FOREIGN KEY (trial_id, round) REFERENCES rounds ON DELETE CASCADE
) STRICT, WITHOUT ROWID;

-- So that a deleted gold standard's version is never given to another.
CREATE TABLE gold_names (
    name         TEXT NOT NULL PRIMARY KEY COLLATE NOCASE,
    last_version INTEGER NOT NULL
) STRICT, WITHOUT ROWID;

ALTER TABLE gold_items ADD COLUMN frozen_channel TEXT; -- `channel` follows corrections; this never.
ALTER TABLE gold_items ADD COLUMN voters INTEGER NOT NULL DEFAULT 0;
ALTER TABLE gold_items ADD COLUMN adjudicated INTEGER NOT NULL DEFAULT 0;

ALTER TABLE audit_log ADD COLUMN gold_id INTEGER;
