-- When their unstarted work was handed to others. Their answers stay.
ALTER TABLE trial_scorers ADD COLUMN left_at INTEGER;

-- Whether a scorer is shown anything on a recording is asked for every page of EEG.
CREATE INDEX showings_of_item_and_scorer ON showings (item_id, scorer_id);

-- Without this, deleting one showing scans them all.
CREATE INDEX showings_repeating ON showings (repeat_of) WHERE repeat_of IS NOT NULL;
